package io.didstream.verifier.format.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Format;
import io.didstream.model.verdict.Kind;
import io.didstream.verifier.format.jose.Jws;
import io.didstream.verifier.format.jose.JwsReader;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.token.ArrayOrder;
import io.didstream.verifier.token.ChallengeResponse;
import io.didstream.verifier.token.Content;
import io.didstream.verifier.token.DataModel;
import io.didstream.verifier.token.Input;
import io.didstream.verifier.token.Token;
import io.didstream.verifier.token.TokenFormat;
import io.didstream.verifier.token.TokenReader;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A detached JWS (RFC 7515, appendix F) over one record. The value is opaque: the token's claims
 * are those in its protected header, so no event can pose as a credential.
 */
public record SignedEventFormat(byte @Nullable [] key, byte @Nullable [] value)
    implements TokenFormat<Input> {
  private static final String KEY_HASH = "key#S256";
  private static final List<String> CLAIMS = List.of("aud", "iat", "nbf", "exp", "jti");
  private static final Base64.Encoder BASE64URL = Base64.getUrlEncoder().withoutPadding();

  @Override
  public Token read(Input input, TokenReader reader) throws Refusal {
    if (reader.expectsResponse()) {
      throw Refusal.malformed("A query asks for an OpenID4VP response, and this is a signed event");
    }
    if (value == null) {
      throw Refusal.malformed("The record's value is null, which no event's signature covers");
    }
    reader.limits().require(Bound.TOKEN_SIZE, value.length, "The record's value has {} bytes");
    Jws.Signature signature =
        new JwsReader(reader.limits()).ofEvent(input.compact(), BASE64URL.encodeToString(value));
    JsonNode header = signature.header();
    if (!header.hasNonNull("kid")) {
      throw Refusal.malformed("A signed event needs the issuer's kid in its protected header");
    }
    ObjectNode claims = Json.object();
    for (String name : CLAIMS) {
      if (header.has(name)) {
        claims.set(name, header.get(name));
      }
    }
    return new Token(
        Format.JWS,
        Kind.PLAIN,
        Content.of(claims, ArrayOrder.AS_WRITTEN).withFixed(claims),
        List.of(signature.toProof(null)),
        DataModel.timesOf(Kind.PLAIN, claims),
        new ChallengeResponse(List.of(claims), false, null),
        null,
        null,
        checkKey(header));
  }

  /** No key and an empty key differ, as they do to Kafka's partitioner and to compaction. */
  private Findings checkKey(JsonNode header) {
    JsonNode signed = Json.member(header, KEY_HASH);
    if (key == null) {
      return signed == null
          ? Findings.NONE
          : otherKey("The event was signed with a record key, and the record has none");
    }
    if (signed == null) {
      return otherKey("The record has a key, and the event was signed with none: no " + KEY_HASH);
    }
    return BASE64URL.encodeToString(Sha256.of(key)).equals(signed.textValue())
        ? Findings.NONE
        : otherKey(
            "The event was signed for another record key: "
                + KEY_HASH
                + " is not the SHA-256 of this one, in base64url");
  }

  private static Refusal otherKey(String message) {
    return new Refusal(Check.SIGNATURE, ErrorCode.INVALID_SIGNATURE, message);
  }
}
