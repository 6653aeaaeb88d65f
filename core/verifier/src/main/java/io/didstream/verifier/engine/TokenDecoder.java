package io.didstream.verifier.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.verifier.carrier.Carried;
import io.didstream.verifier.carrier.HeaderValue;
import io.didstream.verifier.format.event.SignedEventFormat;
import io.didstream.verifier.format.vptoken.VpTokenFormat;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Budget;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.token.Capability;
import io.didstream.verifier.token.CopiedToken;
import io.didstream.verifier.token.Held;
import io.didstream.verifier.token.Input;
import io.didstream.verifier.token.Part;
import io.didstream.verifier.token.TimeClaim;
import io.didstream.verifier.token.Token;
import io.didstream.verifier.token.TokenFormat;
import io.didstream.verifier.token.TokenReader;
import io.didstream.verifier.x509.Certificate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Shows what is in one token, and verifies nothing. A format's {@code read} gives the claims; its
 * {@code parts} give what is written, even where {@code read} refuses the token.
 */
public final class TokenDecoder {
  private static final int MAX_DEPTH = 8;
  private static final List<String> DATES = List.of("iat", "nbf", "exp", "auth_time", "updated_at");

  private final TokenReader reader;
  private final Set<JsonNode> shown = new HashSet<>();

  public TokenDecoder(Units units, Limits limits) {
    reader = new TokenReader(units.formats, limits, new Budget(limits), false, false);
  }

  public ObjectNode decode(Carried carried) {
    ObjectNode result = Json.object().put("verified", false);
    if (carried instanceof Carried.Absent absent) {
      result.put("fault", absent.reason().problem().message()).putArray("parts");
      return result;
    }
    byte[] value = carried.token();
    Token response = VpTokenFormat.guess(value, reader.limits());
    if (response == null) {
      return decode(value, result, 0);
    }
    result.put("format", response.format().toString()).put("kind", response.kind().toString());
    result.putArray("parts");
    for (Held held : requireNonNull(response.bundle()).held()) {
      ObjectNode inner = result.withArrayProperty("inner").addObject();
      decode(held.value(), inner.put("verified", false).put("at", "vp_token/" + held.query()), 1);
    }
    return result;
  }

  private ObjectNode decode(byte[] value, ObjectNode result, int depth) {
    List<Part> parts = new ArrayList<>(reader.parts(value));
    try {
      Token token = read(value);
      result.put("format", token.format().toString()).put("kind", token.kind().toString());
      addClaims(token, parts);
      addCertificates(token, parts);
    } catch (Refusal refusal) {
      result.put("fault", refusal.problem().message());
    }
    ArrayNode written = result.putArray("parts");
    for (Part part : parts) {
      ObjectNode entry = written.addObject().put("name", part.name()).set("value", part.value());
      for (TimeClaim date : TimeClaim.ofJwt("", part.value(), DATES)) {
        if (date.time() != null) {
          entry.withObjectProperty("dates").put(date.name(), date.time().toString());
        }
      }
    }
    for (Part part : parts) {
      addInner(part.value(), part.name(), JsonPointer.empty(), false, result, depth + 1);
    }
    return result;
  }

  /** An event's signature is read without its record, since nothing is verified. */
  private Token read(byte[] value) throws Refusal {
    try {
      return reader.read(value);
    } catch (Refusal refusal) {
      if (!HeaderValue.isDetachedJws(value)) {
        throw refusal;
      }
      List<TokenFormat<Input>> event = List.of(new SignedEventFormat(null, new byte[0]));
      return new TokenReader(event, reader.limits(), reader.budget(), false, false).read(value);
    }
  }

  /** Adds what the format has worked out, where no part shows it already. */
  private static void addClaims(Token token, List<Part> parts) {
    JsonNode claims = requireNonNullElse(token.content().data(), token.claims());
    parts.replaceAll(
        part ->
            part.name().equals("payload") && part.value().equals(claims)
                ? new Part("claims", claims)
                : part);
    if (!claims.isEmpty() && parts.stream().noneMatch(part -> holdsAll(part.value(), claims))) {
      parts.add(new Part("claims", claims));
    }
    Capability capability = token.capability();
    if (capability != null) {
      parts.add(new Part("capability", capability.fields()));
    }
  }

  private void addCertificates(Token token, List<Part> parts) {
    List<byte[]> chain =
        token.proofs().stream()
            .flatMap(proof -> proof.chain().stream())
            .limit(reader.limits().of(Bound.CERTIFICATES))
            .toList();
    for (int i = 0; i < chain.size(); i++) {
      Certificate certificate = Certificate.parse(chain.get(i));
      parts.add(
          new Part(
              "certificate " + (i + 1),
              certificate == null
                  ? Json.object().put("fault", "It is no certificate in DER")
                  : certificate.describe()));
    }
  }

  private static boolean holdsAll(JsonNode part, JsonNode claims) {
    return claims
        .propertyStream()
        .allMatch(claim -> claim.getValue().equals(part.get(claim.getKey())));
  }

  /** Decodes the credentials of a presentation, and any text that looks like a token. */
  private void addInner(
      JsonNode json, String part, JsonPointer place, boolean listed, ObjectNode outer, int depth) {
    String text = json.isTextual() ? json.asText() : "";
    text = text.startsWith("data:") ? text.substring(text.indexOf(',') + 1) : text;
    if ((listed && (json.isObject() || json.isTextual())) || looksLikeAToken(text)) {
      if (depth > MAX_DEPTH || shown.size() >= 2 * reader.limits().of(Bound.CREDENTIALS)) {
        outer.put("innerLeftOut", true);
      } else if (shown.add(json)) {
        decode(
            (json.isTextual() ? text : json.toString()).getBytes(UTF_8),
            outer
                .withArrayProperty("inner")
                .addObject()
                .put("verified", false)
                .put("at", part + place),
            depth);
      }
    } else if (json.isArray()) {
      for (int i = 0; i < json.size(); i++) {
        addInner(json.path(i), part, place.appendIndex(i), listed, outer, depth);
      }
    } else {
      json.forEachEntry(
          (name, member) ->
              addInner(
                  member,
                  part,
                  place.appendProperty(name),
                  name.equals("verifiableCredential"),
                  outer,
                  depth));
    }
  }

  private static boolean looksLikeAToken(String text) {
    return text.indexOf('.') > 0 && CopiedToken.startIn(text) == 0;
  }
}
