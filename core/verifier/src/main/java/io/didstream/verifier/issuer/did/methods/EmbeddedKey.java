package io.didstream.verifier.issuer.did.methods;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.Relationship;
import io.didstream.verifier.keys.KeyMaterial;
import java.util.Set;

/**
 * The key that a {@code did:key} or {@code did:jwk} spells out, as its document lists it.
 *
 * @param jwk a missing node if the key is not written as a JWK
 */
public record EmbeddedKey(
    String fragment, KeyMaterial material, JsonNode jwk, Set<Relationship> relationships) {}
