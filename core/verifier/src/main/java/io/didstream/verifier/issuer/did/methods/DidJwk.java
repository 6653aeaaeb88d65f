package io.didstream.verifier.issuer.did.methods;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.Did;
import io.didstream.model.did.Relationship;
import io.didstream.model.did.Resolution;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.Text;
import io.didstream.verifier.keys.Jwks;
import io.didstream.verifier.keys.KeyMaterial;
import java.util.Base64;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;

/** did:jwk: a public JWK in base64url. */
final class DidJwk {
  private static final int JWK_DEPTH = 4;

  private DidJwk() {}

  static Resolution resolve(Did did) throws JsonException {
    return document(did, keyOf(did));
  }

  static EmbeddedKey keyOf(Did did) throws JsonException {
    return key("0", Base64.getUrlDecoder().decode(did.methodSpecificId()));
  }

  static EmbeddedKey key(String fragment, byte[] encodedJwk) throws JsonException {
    JsonNode jwk = Json.parse(Objects.requireNonNullElse(Text.utf8(encodedJwk), ""), JWK_DEPTH);
    if (jwk.hasNonNull("d") || jwk.hasNonNull("k")) {
      throw new IllegalArgumentException("a private key");
    }
    KeyMaterial key = Jwks.read(jwk);
    Set<Relationship> relationships = EnumSet.copyOf(DocumentBuilder.abilitiesOf(key));
    switch (jwk.path("use").asText()) {
      case "sig" -> relationships.retainAll(DocumentBuilder.SIGNING);
      case "enc" -> relationships = DocumentBuilder.AGREEING;
      default -> {}
    }
    return new EmbeddedKey(fragment, key, jwk, relationships);
  }

  static Resolution document(Did did, EmbeddedKey key) {
    DocumentBuilder document =
        new DocumentBuilder(did, "https://w3id.org/security/suites/jws-2020/v1");
    document
        .add(key.fragment(), "JsonWebKey2020", key.relationships())
        .set("publicKeyJwk", key.jwk());
    return document.build();
  }
}
