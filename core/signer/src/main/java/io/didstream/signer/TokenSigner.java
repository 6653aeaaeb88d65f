package io.didstream.signer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.nimbusds.jose.util.Base64URL;
import io.didstream.model.did.DidUrl;
import io.didstream.model.ipld.Cid;
import io.didstream.model.ipld.DagCbor;
import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.model.text.Text;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Signs tokens as one verification method of a DID. Bad input causes an {@link
 * IllegalArgumentException}.
 *
 * @param kid the method's absolute id
 */
public record TokenSigner(JwsSigner key, String kid, Clock clock) {
  private static final List<String> EVENT_CLAIMS = List.of("aud", "iat", "nbf", "exp", "jti");

  public TokenSigner {
    if (DidUrl.parse(kid) == null) {
      throw new IllegalArgumentException("the kid is not a DID URL");
    }
  }

  /** A signer on the system's clock. */
  public TokenSigner(JwsSigner key, String kid) {
    this(key, kid, Clock.systemUTC());
  }

  /** The DID of its method. */
  public String did() {
    return requireNonNull(DidUrl.parse(kid)).did().toString();
  }

  /** A JWT of these claims, with {@code iss} and {@code iat} added where they are absent. */
  public String jwt(ObjectNode claims) {
    return key.jwt(kid, withDefaults(claims).toString());
  }

  private ObjectNode withDefaults(ObjectNode claims) {
    return Json.object()
        .put("iss", did())
        .put("iat", clock.instant().getEpochSecond())
        .setAll(claims);
  }

  /** A JWT that authenticates the DID to a service's challenge. It expires in five minutes. */
  public String answer(String audience, String nonce) {
    return jwt(
        Json.object()
            .put("aud", audience)
            .put("nonce", nonce)
            .put("exp", clock.instant().plus(Duration.ofMinutes(5)).getEpochSecond()));
  }

  /**
   * A VC-JWT.
   *
   * @param credential a whole credential, or only the properties of its subject
   * @param claims more claims of the JWT, such as {@code sub} or {@code exp}
   */
  public String credential(ObjectNode credential, ObjectNode claims) {
    return jwt(CredentialClaims.of(credential, claims, clock.instant()));
  }

  /** A VP-JWT of credentials, each as its token. {@code claims} may answer a challenge. */
  public String presentation(List<String> credentials, ObjectNode claims) {
    ObjectNode all = claims.deepCopy();
    ObjectNode presentation = all.putObject("vp");
    presentation.putArray("@context").add("https://www.w3.org/2018/credentials/v1");
    presentation.putArray("type").add("VerifiablePresentation");
    ArrayNode held = presentation.putArray("verifiableCredential");
    credentials.forEach(
        token -> held.add(token.startsWith("{") ? parse(token) : TextNode.valueOf(token)));
    return jwt(all);
  }

  /**
   * An SD-JWT in which the claims at these JSON Pointers can be withheld. With a {@code vct} it is
   * an SD-JWT VC.
   */
  public String sdJwt(ObjectNode claims, List<String> disclosable) {
    ObjectNode payload = withDefaults(claims).deepCopy();
    String disclosures = Disclosures.conceal(payload, disclosable);
    return key.jws(
            header().put("typ", claims.has("vct") ? "dc+sd-jwt" : "sd+jwt").toString(),
            payload.toString().getBytes(UTF_8))
        + "~"
        + disclosures;
  }

  /** Presents an SD-JWT: only the claims at these JSON Pointers, and a key binding JWT. */
  public String disclose(String sdJwt, List<String> shown, String audience, String nonce) {
    String kept = Disclosures.select(sdJwt, shown);
    ObjectNode binding =
        Json.object()
            .put("iat", clock.instant().getEpochSecond())
            .put("aud", audience)
            .put("nonce", nonce)
            .put("sd_hash", Disclosures.digest(kept));
    return kept
        + key.jws(
            Json.object().put("alg", key.algorithm()).put("typ", "kb+jwt").toString(),
            binding.toString().getBytes(UTF_8));
  }

  /** Signs a status list, giving the token to serve at its URL. */
  public String statusList(StatusList list, ObjectNode claims) {
    return key.jws(
        header().put("typ", list.type()).toString(),
        withDefaults(list.toClaims(did()).setAll(claims)).toString().getBytes(UTF_8));
  }

  /** A compact JWS of any bytes. */
  public String jws(byte[] payload) {
    return key.jws(header().toString(), payload);
  }

  /** The signature of an event, for a header of its record. Its only claim is {@code iat}. */
  public String event(byte @Nullable [] recordKey, byte[] value) {
    return event(recordKey, value, Json.object());
  }

  /**
   * The signature of an event: a detached JWS of a record's value, which is bound to its key.
   *
   * @param recordKey the key's bytes as they are sent, or null if the record has none
   * @param claims any of {@code aud}, {@code iat}, {@code nbf}, {@code exp} and {@code jti}
   */
  public String event(byte @Nullable [] recordKey, byte[] value, ObjectNode claims) {
    claims
        .fieldNames()
        .forEachRemaining(
            name -> {
              if (!EVENT_CLAIMS.contains(name)) {
                throw new IllegalArgumentException(
                    "an event's signature has no place for " + Text.clip(name));
              }
            });
    ObjectNode header = header().put("typ", "event+jws");
    if (recordKey != null) {
      header.put("key#S256", Base64URL.encode(Sha256.of(recordKey)).toString());
    }
    header.put("iat", clock.instant().getEpochSecond()).setAll(claims);
    String[] parts = partsOf(key.jws(header.toString(), value));
    return parts[0] + ".." + parts[2];
  }

  private ObjectNode header() {
    return Json.object().put("alg", key.algorithm()).put("kid", kid);
  }

  /** A DagJWS of DAG-JSON data, with its block: {@code {jws, linkedBlock}}. */
  public String dagJws(JsonNode data) {
    byte[] block = DagCbor.encode(data);
    Cid cid = Cid.of(Cid.DAG_CBOR, Cid.SHA_256, Sha256.of(block));
    ObjectNode result = Json.object();
    result.set("jws", general(jws(cid.toBytes())).set("link", DagCbor.link(cid)));
    return result.put("linkedBlock", Base64.getEncoder().encodeToString(block)).toString();
  }

  /** Converts a compact JWS to the general JSON serialization, which allows more signatures. */
  public static ObjectNode general(String compact) {
    String[] parts = partsOf(compact);
    ObjectNode json = Json.object().put("payload", parts[1]);
    json.putArray("signatures").addObject().put("protected", parts[0]).put("signature", parts[2]);
    return json;
  }

  /** Adds this key's signature to a JSON JWS, or wraps a compact one in a nested JWT. */
  public String cosign(String token) {
    if (!token.startsWith("{")) {
      JsonNode inner = payloadOf(token);
      if (!inner.path("iss").isTextual()) {
        throw new IllegalArgumentException("the token has no iss");
      }
      ObjectNode layer =
          withDefaults(Json.object().put("iss", inner.path("iss").asText()).put("jwt", token));
      return key.jws(
          header().put("typ", "JWT").put("cty", "JWT").toString(),
          layer.toString().getBytes(UTF_8));
    }
    JsonNode whole = parse(token);
    if (!((whole.has("jws") ? whole.path("jws") : whole) instanceof ObjectNode jws)
        || !jws.path("payload").isTextual()) {
      throw new IllegalArgumentException("the token is JSON, but no JWS");
    }
    if (jws.has("signature")) {
      ObjectNode only = jws.deepCopy().retain("protected", "header", "signature");
      jws.remove(List.of("protected", "header", "signature")).putArray("signatures").add(only);
    }
    jws.withArrayProperty("signatures")
        .add(
            general(jws(Base64.getUrlDecoder().decode(jws.path("payload").asText())))
                .path("signatures")
                .path(0));
    return whole.toString();
  }

  private static String[] partsOf(String compact) {
    String[] parts = compact.split("\\.", -1);
    if (parts.length != 3) {
      throw new IllegalArgumentException("the token is no JWS");
    }
    return parts;
  }

  static JsonNode payloadOf(String compact) {
    return parse(new String(Base64.getUrlDecoder().decode(partsOf(compact)[1]), UTF_8));
  }

  static JsonNode parse(String json) {
    return Json.parseArgument("the token", json, Json.MAX_DEPTH);
  }
}
