package io.didstream.verifier.format.jose;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Json;
import io.didstream.verifier.token.ArrayOrder;
import io.didstream.verifier.token.Content;
import io.didstream.verifier.token.Proof;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A JWS that has been parsed.
 *
 * @param claims the payload if it is a JSON object, else a node with no members
 * @param claimsText the payload's text if it is a JSON object
 */
public record Jws(
    String encodedPayload,
    byte[] payload,
    JsonNode claims,
    @Nullable String claimsText,
    List<Signature> signatures) {
  private static final String APPLICATION = "application/";

  /**
   * One signature with its protected header.
   *
   * @param keyHint the {@code kid} of the unprotected header
   * @param value empty if its base64url is not the encoding of any bytes
   */
  public record Signature(
      JsonNode header, String alg, @Nullable String keyHint, List<byte[]> inputs, byte[] value) {
    public String mediaType(String member) {
      return Jws.mediaType(header, member);
    }

    public Proof toProof(@Nullable JsonNode outerClaims) {
      return new Proof(
              alg,
              inputs,
              value,
              Json.text(header, "kid"),
              new Proof.Scope(
                  mediaType("typ"), Json.member(header, "iss"), null, keyHint, outerClaims))
          .withChain(chain());
    }

    /** Section 4.1.6. A fault in it matters only to an issuer that is judged by its chain. */
    private List<byte[]> chain() {
      return header.hasNonNull("x5c")
          ? Json.list(header, "x5c").stream().map(Signature::der).toList()
          : List.of();
    }

    private static byte[] der(JsonNode certificate) {
      try {
        return Base64.getDecoder().decode(certificate.isTextual() ? certificate.asText() : "");
      } catch (IllegalArgumentException e) {
        return new byte[0];
      }
    }
  }

  /** A media type in lower case, without parameters or {@code application/} (section 4.1.9). */
  static String mediaType(JsonNode header, String member) {
    String type = header.path(member).asText();
    int parameters = type.indexOf(';');
    type = (parameters < 0 ? type : type.substring(0, parameters)).strip().toLowerCase(Locale.ROOT);
    return type.startsWith(APPLICATION) ? type.substring(APPLICATION.length()) : type;
  }

  public Content content() {
    return new Content(
        claims, claimsText, claimsText == null ? encodedPayload : null, ArrayOrder.AS_WRITTEN);
  }
}
