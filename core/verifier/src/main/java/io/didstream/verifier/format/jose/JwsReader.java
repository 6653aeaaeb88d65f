package io.didstream.verifier.format.jose;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.token.CopiedToken;
import io.didstream.verifier.token.Part;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the three serializations of a JWS. */
public record JwsReader(Limits limits) {
  private static final Base64.Decoder BASE64URL = Base64.getUrlDecoder();
  private static final Pattern BASE64URL_TEXT = Pattern.compile("[\\w-]++");
  private static final Pattern OPENS_AN_OBJECT = Pattern.compile("\\{\\s*+[\"}]");

  public Jws compact(String text) throws Refusal {
    String[] parts = text.split("\\.", 4);
    if (parts.length != 3) {
      throw Refusal.malformed(
          "The value is no known kind of token: a JWT has three parts with dots between them");
    }
    return jws(
        parts[1], List.of(signature(parts[0], parts[1], parts[2], MissingNode.getInstance())));
  }

  /** Reads the signature of an event, which is detached from its payload. */
  public Jws.Signature ofEvent(String detached, String encodedPayload) throws Refusal {
    String[] parts = detached.split("\\.", 4);
    if (parts.length != 3 || !parts[1].isEmpty()) {
      throw Refusal.malformed("An event's signature is a header, two dots and a signature");
    }
    JsonNode header = headerOfAnyType(parts[0]);
    if (!isOfEvent(header)) {
      throw Refusal.malformed("A detached JWS signs a record only with the typ event+jws");
    }
    return signature(header, parts[0], encodedPayload, parts[2], MissingNode.getInstance());
  }

  /** Reads the flattened or the general JSON serialization. */
  public Jws json(JsonNode json) throws Refusal {
    String payload = required(json, "payload");
    List<JsonNode> entries = List.of(json);
    if (json.hasNonNull("signatures")) {
      if (json.hasNonNull("signature") || json.hasNonNull("protected")) {
        throw Refusal.malformed("The JWS mixes the flattened and the general serialization");
      }
      entries = Json.list(json, "signatures");
    }
    if (entries.isEmpty()) {
      throw Refusal.malformed("The JWS has no signatures");
    }
    limits.require(Bound.SIGNATURES, entries.size(), "The JWS has {} signatures");
    List<Jws.Signature> signatures = new ArrayList<>();
    for (JsonNode entry : entries) {
      signatures.add(
          signature(
              required(entry, "protected"),
              payload,
              required(entry, "signature"),
              entry.path("header")));
    }
    return jws(payload, signatures);
  }

  /** What holds the first signature of a JSON serialization that {@link #json} has read. */
  public static JsonNode firstSignature(JsonNode json) {
    return json.hasNonNull("signatures") ? Json.list(json, "signatures").get(0) : json;
  }

  /** The header and payload of a compact JWS, however damaged. Their names start with a prefix. */
  public List<Part> parts(String prefix, String compact) {
    String[] encoded = compact.split("\\.", 3);
    List<Part> parts = new ArrayList<>(List.of(part(prefix + "header", encoded[0])));
    if (encoded.length > 1 && !encoded[1].isEmpty()) {
      parts.add(part(prefix + "payload", encoded[1]));
    }
    return CopiedToken.startIn(compact) == 0 || parts.get(0).value().isObject() ? parts : List.of();
  }

  /** The same for a JSON serialization, with the disclosures and key binding of an SD-JWT. */
  public List<Part> parts(JsonNode json) {
    List<Part> parts = new ArrayList<>();
    List<JsonNode> holders = new ArrayList<>(List.of(json));
    holders.addAll(Json.list(json, "signatures"));
    for (JsonNode entry : List.copyOf(holders)) {
      if (entry.hasNonNull("protected")) {
        parts.add(part("header", entry.path("protected").asText()));
      }
      if (entry.hasNonNull("header")) {
        parts.add(new Part("unprotected header", entry.path("header")));
        holders.add(entry.path("header"));
      }
    }
    parts.add(part("payload", json.path("payload").asText()));
    for (JsonNode holder : holders) {
      Json.list(holder, "disclosures")
          .forEach(each -> parts.add(part("disclosure", each.asText())));
    }
    parts.addAll(parts("key binding ", json.path("kb_jwt").asText()));
    return parts;
  }

  /** Decodes base64url as far as it goes: to JSON, else to text, else not at all. */
  public Part part(String name, String encoded) {
    Matcher start = BASE64URL_TEXT.matcher(encoded);
    int end = start.lookingAt() ? start.end() : 0;
    byte[] bytes = BASE64URL.decode(encoded.substring(0, end % 4 == 1 ? end - 1 : end));
    String text = new String(bytes, UTF_8);
    // A cut can fall inside a character, and what comes before it is still worth seeing.
    if (Text.utf8(bytes) == null && !text.startsWith("{") && !text.startsWith("[")) {
      return new Part(name + " in base64url", TextNode.valueOf(encoded));
    }
    try {
      return new Part(name, limits.parse(Text.trim(text), name));
    } catch (Refusal notJson) {
      return new Part(name + " as text", TextNode.valueOf(text));
    }
  }

  private Jws jws(String encodedPayload, List<Jws.Signature> signatures) throws Refusal {
    byte[] payload = decode(encodedPayload, "payload");
    String text = Text.utf8(payload);
    String trimmed = Text.trim(text != null ? text : new String(payload, UTF_8));
    // Broken JSON must not pass as opaque bytes: a laxer parser would find an exp or a vc in it.
    if (!trimmed.startsWith("{\"") && !OPENS_AN_OBJECT.matcher(trimmed).lookingAt()) {
      if (OPENS_AN_OBJECT
          .matcher(Text.trim(new String(payload, Text.charsetOf(payload))))
          .lookingAt()) {
        throw Refusal.malformed("The payload is JSON in UTF-16 or UTF-32, and must be UTF-8");
      }
      return new Jws(
          unpadded(encodedPayload), payload, MissingNode.getInstance(), null, signatures);
    }
    if (text == null) {
      throw Refusal.malformed("The payload is not UTF-8");
    }
    return new Jws(
        unpadded(encodedPayload),
        payload,
        limits.parse(trimmed, "The payload"),
        trimmed,
        signatures);
  }

  private Jws.Signature signature(
      String encodedHeader, String payload, String value, JsonNode unprotected) throws Refusal {
    return signature(header(encodedHeader), encodedHeader, payload, value, unprotected);
  }

  private static Jws.Signature signature(
      JsonNode header, String encodedHeader, String payload, String value, JsonNode unprotected)
      throws Refusal {
    String alg = Json.text(header, "alg");
    if (alg == null) {
      throw Refusal.malformed("The protected header names no alg");
    }
    if (header.hasNonNull("crit") || unprotected.hasNonNull("crit")) {
      throw Refusal.malformed("The header's crit demands an extension that is not known here");
    }
    if (header.hasNonNull("b64") && !header.path("b64").booleanValue()) {
      throw Refusal.malformed("The header says that the payload is not in base64url");
    }
    if (header.hasNonNull("kid") && !header.path("kid").isTextual()) {
      throw Refusal.malformed("The header's kid is not a string");
    }
    byte[] plain = (unpadded(encodedHeader) + "." + unpadded(payload)).getBytes(ISO_8859_1);
    List<byte[]> inputs =
        plain.length == encodedHeader.length() + 1 + payload.length()
            ? List.of(plain)
            : List.of(plain, (encodedHeader + "." + payload).getBytes(ISO_8859_1));
    return new Jws.Signature(
        header, alg, Json.text(unprotected, "kid"), inputs, signatureBytes(unpadded(value)));
  }

  /** Reads the protected header of a JWS or a JWE. */
  public JsonNode header(String encoded) throws Refusal {
    JsonNode header = headerOfAnyType(encoded);
    // Whoever signs an event vouches for no claims in it, so its value must never be a token's.
    if (isOfEvent(header)) {
      throw Refusal.malformed(
          "The typ event+jws counts only for a detached JWS in the record's header that token-from"
              + " names, as in token-from=header:signature");
    }
    return header;
  }

  private static boolean isOfEvent(JsonNode header) {
    return Jws.mediaType(header, "typ").equals("event+jws");
  }

  private JsonNode headerOfAnyType(String encoded) throws Refusal {
    String text = Text.utf8(decode(encoded, "header"));
    if (text == null) {
      throw Refusal.malformed("The header is not UTF-8");
    }
    JsonNode header = limits.parse(text, "The header");
    if (!header.isObject()) {
      throw Refusal.malformed("The header is not a JSON object");
    }
    return header;
  }

  /**
   * Returns no bytes for base64url that no encoder would write, so that a signature has one text.
   */
  public static byte[] signatureBytes(String encoded) throws Refusal {
    int spare = encoded.length() % 4;
    byte[] bytes = decode(spare == 1 ? encoded + "A" : encoded, "signature");
    String lastCharacters = spare == 2 ? "AQgw" : spare == 3 ? "AEIMQUYcgkosw048" : "";
    return spare == 0 || lastCharacters.indexOf(encoded.charAt(encoded.length() - 1)) >= 0
        ? bytes
        : new byte[0];
  }

  public static byte[] decode(String encoded, String part) throws Refusal {
    try {
      return BASE64URL.decode(unpadded(encoded));
    } catch (IllegalArgumentException e) {
      boolean broken = encoded.chars().anyMatch(c -> Text.isSpace((char) c));
      throw Refusal.malformed(
          "The "
              + part
              + " is not base64url"
              + (broken ? ": it has white space or a line break inside" : ""));
    }
  }

  private static String unpadded(String encoded) {
    int end = encoded.length();
    while (end > 0 && encoded.charAt(end - 1) == '=') {
      end--;
    }
    return encoded.substring(0, end);
  }

  private static String required(JsonNode object, String name) throws Refusal {
    String text = Json.text(object, name);
    if (text == null) {
      throw Refusal.malformed("The JWS has no " + name + " string");
    }
    return text;
  }
}
