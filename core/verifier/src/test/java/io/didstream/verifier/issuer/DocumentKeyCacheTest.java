package io.didstream.verifier.issuer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.model.did.Did;
import io.didstream.model.did.Resolution;
import io.didstream.model.text.Base58;
import io.didstream.model.text.JsonException;
import io.didstream.signer.SigningKey;
import io.didstream.verifier.ResolutionRecord;
import io.didstream.verifier.VerifierSettings;
import io.didstream.verifier.crypto.Crypto;
import io.didstream.verifier.crypto.PreparedKey;
import io.didstream.verifier.issuer.did.DocumentKeysReader;
import io.didstream.verifier.issuer.did.methods.ComputedMethods;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.lookup.Entry;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class DocumentKeyCacheTest {
  private static final String DID = "did:web:club.example";
  private static final Crypto CRYPTO = new Crypto(true);
  private static final DocumentKeysReader READER =
      new DocumentKeysReader(VerifierSettings.defaults().limits());
  private static final String JWK = SigningKey.generate("EdDSA").publicJwk();

  private int parses;

  private static String method(String id, String members) {
    return "{'id':'" + id + "','type':'JsonWebKey','controller':'" + DID + "'," + members + "}";
  }

  private static String jwk(String members) {
    return "'publicKeyJwk':{" + members + JWK.substring(1);
  }

  private static String multikey(String hex) {
    return "'publicKeyMultibase':'z" + Base58.encode(HexFormat.of().parseHex(hex)) + "'";
  }

  private static String resolution(String did, String methods, String members, String metadata) {
    return "{'didDocument':{'id':'%s',%s'verificationMethod':[%s]},'didDocumentMetadata':{%s}}"
        .formatted(did, members, methods, metadata)
        .replace('\'', '"');
  }

  private static IssuerKeys read(String did, String resolution, String hash) {
    try {
      return READER.read(Did.parse(did), Resolution.parse(resolution.getBytes(UTF_8), 20), hash);
    } catch (JsonException e) {
      throw new AssertionError(e);
    }
  }

  private static DocumentKeyCache.Parsed parsed(String methods, String members, String metadata) {
    return new DocumentKeyCache.Parsed(
        read(DID, resolution(DID, methods, members, metadata), "hash"), 70_000);
  }

  private static DocumentKeyCache.Parsed repacked(DocumentKeyCache.Parsed parsed) {
    String did = parsed.keys().issuer().toString();
    String hash = parsed.keys().evidence().hash();
    return PackedKeys.unpack(did, hash, PackedKeys.pack(did, hash, parsed));
  }

  private IssuerKeys use(DocumentKeyCache cache, String did, String jwk) {
    String text = resolution(did, method("#key-1", "'publicKeyJwk':" + jwk), "", "");
    ResolutionRecord record = ResolutionRecord.of(text.getBytes(UTF_8));
    return cache
        .of(
            did,
            new Entry(record.hash(), record::value, null),
            entry -> {
              parses++;
              return read(did, text, entry.hash());
            })
        .keys();
  }

  private void scan(DocumentKeyCache cache) {
    for (int i = 0; i < 2000; i++) {
      assertThat(use(cache, DID + i, JWK).issuer()).hasToString(DID + i);
    }
  }

  /** The comparison is by reflection, so it also fails for a field that is added later. */
  @Test
  void shouldUnpackEveryFieldThatWasPacked() {
    List<DocumentKeyCache.Parsed> all = new ArrayList<>();
    for (String members : List.of("", "'kid':'é\\ud800',", "'use':'enc',", "'alg':'EdDSA',")) {
      all.add(parsed(method(DID + "#key-1", jwk(members)), "", ""));
    }
    String two = method("#a", jwk("")) + "," + method(DID + "?versionId=1#b", jwk("'kid':'',"));
    all.add(parsed(two, "'authentication':['#a'],'capabilityDelegation':['#a','#b'],", ""));
    all.add(parsed(two, "'assertionMethod':[],", "'versionId':'7'"));
    all.add(parsed("", "", "'equivalentId':['did:web:other.example','" + DID + ".org']"));
    String canonical = resolution(DID + ".org", two, "", "'canonicalId':'" + DID + ".org'");
    all.add(new DocumentKeyCache.Parsed(read(DID, canonical, "hash"), 1));
    for (String algorithm : List.of("EdDSA", "ES256", "ES256K", "ES384", "ES512")) {
      Did did = Did.parse(SigningKey.generate(algorithm).didKey());
      all.add(new DocumentKeyCache.Parsed(READER.read(did, ComputedMethods.resolve(did), null), 0));
    }
    for (DocumentKeyCache.Parsed parsed : all) {
      assertThat(repacked(parsed)).usingRecursiveComparison().isEqualTo(parsed);
    }
  }

  @Test
  void shouldNotPackWhatItCannotGiveBack() {
    String plain = method("#a", jwk(""));
    for (DocumentKeyCache.Parsed parsed :
        List.of(
            parsed(method("#a", "'expires':'2030-01-01T00:00:00Z'," + jwk("")), "", ""),
            parsed(method("#a", "'revoked':true," + jwk("")), "", ""),
            parsed(method("#a", jwk("'d':'AA',")), "", ""),
            parsed(method("#a", jwk("'kid':'" + "k".repeat(65_537) + "',")), "", ""),
            parsed(plain, "", "'nextUpdate':'2030-01-01T00:00:00Z'"),
            parsed(plain, "", "'deactivated':true"))) {
      assertThat(PackedKeys.pack(DID, "hash", parsed)).isNull();
    }
  }

  @Test
  void shouldVerifyWithAKeyThatWasValidatedBeforeItWasPacked() {
    byte[] input = {1, 2, 3};
    for (String name : List.of("EdDSA", "ES256", "ES256K", "ES384", "ES512")) {
      SigningKey key = SigningKey.generate(name);
      String multikey = "'publicKeyMultibase':'" + key.didKey().substring(8) + "'";
      DocumentKeyCache.Parsed parsed = parsed(method("#a", multikey), "", "");
      PreparedKey first = parsed.keys().methods().get(0).prepared(CRYPTO);
      VerificationKey method = repacked(repacked(parsed)).keys().methods().get(0);
      assertThat(method.validatedPoint()).isEqualTo(first.identity());
      PreparedKey again = method.prepared(CRYPTO);
      assertThat(again.identity()).isEqualTo(first.identity());
      assertThat(again.ready().verifies(Algorithm.named(name), input, key.sign(input))).isTrue();
      assertThat(again.ready().verifies(Algorithm.named(name), new byte[3], key.sign(input)))
          .isFalse();
    }
  }

  @Test
  void shouldKeepADegenerateKeyDegenerate() {
    for (String hex : List.of("ed0101" + "00".repeat(31), "e70102" + "00".repeat(31) + "05")) {
      DocumentKeyCache.Parsed parsed = parsed(method("#a", multikey(hex)), "", "");
      // First packed before it was ever prepared, and then after.
      for (int round = 0; round < 2; round++) {
        parsed = repacked(parsed);
        assertThat(parsed.keys().methods().get(0).prepared(CRYPTO))
            .isSameAs(PreparedKey.DEGENERATE);
      }
    }
  }

  @Test
  void shouldParseACrowdOnlyOnce() {
    // As objects, a quarter of them would fit.
    DocumentKeyCache cache = new DocumentKeyCache(1 << 20);
    scan(cache);
    scan(cache);
    assertThat(parses).isEqualTo(2000);
  }

  @Test
  void shouldKeepAHotKeyReadyThroughAScan() {
    DocumentKeyCache cache = new DocumentKeyCache(1 << 20);
    IssuerKeys hot = use(cache, DID, JWK);
    for (int i = 0; i < 2000; i++) {
      use(cache, DID + i, JWK);
      if (i % 20 == 0) {
        assertThat(use(cache, DID, JWK)).isSameAs(hot);
      }
    }
  }

  @Test
  void shouldNotGiveThePackedKeysOfAReplacedDocument() {
    DocumentKeyCache cache = new DocumentKeyCache(1 << 20);
    scan(cache);
    String rotated = SigningKey.generate("EdDSA").publicJwk();
    for (int i = 0; i < 2000; i += 100) {
      assertThat(use(cache, DID + i, rotated).methods().get(0).material())
          .isNotEqualTo(use(cache, DID + i, JWK).methods().get(0).material());
    }
  }
}
