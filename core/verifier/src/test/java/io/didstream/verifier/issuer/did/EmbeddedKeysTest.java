package io.didstream.verifier.issuer.did;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.model.did.Did;
import io.didstream.model.text.Base58;
import io.didstream.signer.SigningKey;
import io.didstream.testkit.Fixtures;
import io.didstream.verifier.Limit;
import io.didstream.verifier.VerifierSettings;
import io.didstream.verifier.issuer.DocumentKeyCache;
import io.didstream.verifier.issuer.IssuerKeys;
import io.didstream.verifier.issuer.did.methods.ComputedMethods;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import org.bouncycastle.util.Arrays;
import org.junit.jupiter.api.Test;

/** Keys that are read straight from a DID are those that its document gives. */
class EmbeddedKeysTest {
  private static final List<String> JWK_MEMBERS =
      List.of(
          "",
          "'kid':'a',",
          "'kid':7,",
          "'use':'sig',",
          "'use':'enc',",
          "'alg':'ES256',",
          "'alg':'ECDH-ES',",
          "'key_ops':['deriveKey'],",
          "'key_ops':['verify'],",
          "'revoked':true,",
          "'d':'AA',");

  private static List<Did> dids() {
    List<String> dids = new ArrayList<>(List.of("did:key:z1", "did:key:uAAAA", "did:jwk:AAAA"));
    List<String> jwks =
        new ArrayList<>(
            List.of(
                "{'kty':'OKP','crv':'X25519','x':'" + "A".repeat(43) + "'}",
                "{'kty':'OKP','crv':'Ed448','x':'AA'}",
                "{'kty':'EC','crv':'P-256','x':'AA'}",
                "{'kty':'RSA','n':'AQAB','e':'AQAB'}",
                "{'kty':'other'}"));
    for (String algorithm : List.of("EdDSA", "ES256", "ES256K", "ES384", "ES512", "RS256")) {
      SigningKey key = SigningKey.generate(algorithm);
      dids.add(key.didKey());
      jwks.add(key.publicJwk());
    }
    for (String hex : List.of("ec01" + "09".repeat(32), "ea01" + "09".repeat(48), "ed0109")) {
      dids.add("did:key:z" + Base58.encode(HexFormat.of().parseHex(hex)));
    }
    for (String jwk : jwks) {
      for (String members : JWK_MEMBERS) {
        byte[] bytes = ("{" + members + jwk.substring(1)).replace('\'', '"').getBytes(UTF_8);
        dids.add("did:jwk:" + Base64.getUrlEncoder().withoutPadding().encodeToString(bytes));
        dids.add(
            "did:key:z"
                + Base58.encode(Arrays.concatenate(HexFormat.of().parseHex("d1d603"), bytes)));
      }
    }
    return dids.stream().map(Did::parse).toList();
  }

  /** Leaves out only the X25519 key that the document of an Ed25519 did:key derives. */
  private static List<Object> summary(Did did, IssuerKeys keys) {
    List<Object> summary = new ArrayList<>();
    summary.add(keys.refusal() == null ? "" : keys.refusal().getMessage());
    summary.addAll(List.of(keys.issuer(), keys.evidence(), keys.hasRelationships()));
    summary.add(keys.named("#other") == null);
    keys.methods().stream()
        .filter(key -> !(did.toString().contains(":z6Mk") && key.localId().startsWith("#z6LS")))
        // The state is a hash of all that is known of the method.
        .forEach(key -> summary.add(key.id() + keys.stateOf(key.localId(), Fixtures.NOW)));
    return summary;
  }

  @Test
  void shouldGiveWhatTheDocumentGives() {
    List<Did> dids = dids();
    for (int longest : List.of(104, 105, 200, 16 << 10)) {
      DocumentKeysReader reader =
          new DocumentKeysReader(
              VerifierSettings.defaults().withLimit(Limit.DID_URL_SIZE, longest).limits());
      for (Did did : dids) {
        assertThat(summary(did, reader.computed(did)))
            .isEqualTo(summary(did, reader.read(did, ComputedMethods.resolve(did), null)));
      }
    }
  }

  @Test
  void shouldCacheADidKeyFromItsSecondUseOn() {
    Did did = Did.parse(SigningKey.generate("EdDSA").didKey());
    DocumentKeysReader reader = new DocumentKeysReader(VerifierSettings.defaults().limits());
    DocumentKeyCache cache = new DocumentKeyCache(1 << 20);
    Supplier<IssuerKeys> use = () -> cache.ofRepeated(did.toString(), () -> reader.computed(did));
    IssuerKeys first = use.get();
    IssuerKeys second = use.get();
    assertThat(second).isNotSameAs(first).isSameAs(use.get());
  }
}
