package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.did.Did;
import io.didstream.model.did.ResolutionKey;
import io.didstream.model.text.Json;
import io.didstream.signer.TokenSigner;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.ResolutionRecord;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * One kind of traffic: an endless series of distinct, valid tokens.
 *
 * @param target the most that a token may cost, over the native check of its signatures
 * @param documents the stored documents, by DID
 */
record Workload(
    String title, double target, Map<String, String> documents, IntFunction<Sample> samples) {
  static final String AUDIENCE = "https://shop.example";
  private static final int ISSUERS = 100;
  private static final int CROWD = 100_000;
  private static final List<String> DISCLOSED = List.of("/name", "/born", "/city", "/level");

  /** A compact JWS within a token, and the key that signed it. */
  record Signed(TrafficKey key, String jws) {}

  /** A token, with its request's headers and its signatures. */
  record Sample(String token, Map<String, String> headers, List<Signed> signatures) {}

  /** By the names that the property {@code workloads} takes. */
  static Map<String, Supplier<Workload>> all() {
    Map<String, Supplier<Workload>> all = new LinkedHashMap<>();
    all.put("busy-eddsa", () -> credentials("EdDSA", 0.65));
    all.put("busy-es256", () -> credentials("ES256", 0.6));
    all.put("new-eddsa", () -> newKeys("EdDSA", 2.0));
    all.put("new-es256", () -> newKeys("ES256", 1.5));
    all.put("crowd", Workload::crowd);
    all.put("presentation", Workload::presentations);
    all.put("sd-jwt", Workload::sdJwts);
    return all;
  }

  Knowledge knowledge() {
    Map<ResolutionKey, ResolutionRecord> records = new HashMap<>();
    documents.forEach(
        (did, document) ->
            records.put(
                new ResolutionKey(requireNonNull(Did.parse(did)), null),
                ResolutionRecord.of(document.getBytes(UTF_8))));
    return records::get;
  }

  private static Workload credentials(String algorithm, double target) {
    Corpus issuers = Corpus.ofBusyIssuers(algorithm);
    List<TrafficKey> keys = keys(algorithm, ISSUERS);
    return new Workload(
        "VC-JWTs from 100 issuers, " + algorithm,
        target,
        documents(issuers, keys),
        i -> {
          Signed credential = credential(issuers, keys, i, issuers.claims(i, ""));
          return new Sample(credential.jws(), Map.of(), List.of(credential));
        });
  }

  private static Workload newKeys(String algorithm, double target) {
    return new Workload(
        "logins, each from a new did:key, " + algorithm,
        target,
        Map.of(),
        i -> {
          TrafficKey key = new TrafficKey(algorithm);
          return login(key, kidOf(key), i);
        });
  }

  /** The documents have the shape of the AT Protocol's. */
  private static Workload crowd() {
    List<TrafficKey> keys = keys("ES256K", CROWD);
    IntFunction<String> dids = i -> "did:web:member" + i % CROWD + ".example";
    Map<String, String> documents = new LinkedHashMap<>();
    for (int i = 0; i < CROWD; i++) {
      documents.put(
          dids.apply(i),
          """
          {"@context":["https://www.w3.org/ns/did/v1","https://w3id.org/security/multikey/v1"],\
          "id":"%1$s","alsoKnownAs":["at://member%3$d.example"],"verificationMethod":[{\
          "id":"%1$s#atproto","type":"Multikey","controller":"%1$s","publicKeyMultibase":"%2$s"}],\
          "service":[{"id":"#atproto_pds","type":"AtprotoPersonalDataServer",\
          "serviceEndpoint":"https://pds.example"}]}\
          """
              .formatted(dids.apply(i), keys.get(i).multikey(), i));
    }
    return new Workload(
        "logins from 100,000 stored DIDs in turn, ES256K",
        1.4,
        documents,
        i -> login(keys.get(i % CROWD), dids.apply(i) + "#atproto", i));
  }

  private static Workload presentations() {
    Corpus issuers = Corpus.ofBusyIssuers("EdDSA");
    List<TrafficKey> keys = keys("EdDSA", ISSUERS);
    return new Workload(
        "VP-JWTs, each from a new did:key, EdDSA",
        1.4,
        documents(issuers, keys),
        i -> {
          TrafficKey key = new TrafficKey("EdDSA");
          TokenSigner holder = new TokenSigner(key, kidOf(key));
          Signed credential =
              credential(
                  issuers,
                  keys,
                  i,
                  issuers.claims(i, "").replace("did:example:member" + i, holder.did()));
          String token =
              holder.presentation(
                  List.of(credential.jws()),
                  Json.object()
                      .put("aud", AUDIENCE)
                      .put("nonce", nonce(i))
                      .put("exp", Instant.now().getEpochSecond() + 600));
          return new Sample(token, challenge(i), List.of(credential, new Signed(key, token)));
        });
  }

  static Workload sdJwts() {
    Corpus issuers = Corpus.ofBusyIssuers("ES256");
    List<TrafficKey> keys = keys("ES256", ISSUERS);
    return new Workload(
        "SD-JWT VCs, each bound to a new key, ES256",
        1.05,
        documents(issuers, keys),
        i -> {
          TrafficKey issuer = keys.get(i % ISSUERS);
          TrafficKey holder = new TrafficKey("ES256");
          ObjectNode claims =
              Json.object()
                  .put("vct", "https://types.example/person")
                  .put("exp", 4_102_444_800L)
                  .put("name", "Member " + i)
                  .put("born", "1990-01-01")
                  .put("city", "Bath")
                  .put("level", "gold");
          claims.putObject("cnf").set("jwk", holder.jwk());
          String issued =
              new TokenSigner(issuer, issuers.did(i) + "#key-1").sdJwt(claims, DISCLOSED);
          String token =
              new TokenSigner(holder, "did:example:holder#key-1")
                  .disclose(issued, DISCLOSED, AUDIENCE, nonce(i));
          return new Sample(
              token,
              challenge(i),
              List.of(
                  new Signed(issuer, token.substring(0, token.indexOf('~'))),
                  new Signed(holder, token.substring(token.lastIndexOf('~') + 1))));
        });
  }

  private static Sample login(TrafficKey key, String kid, int number) {
    String token = new TokenSigner(key, kid).answer(AUDIENCE, nonce(number));
    return new Sample(token, challenge(number), List.of(new Signed(key, token)));
  }

  private static Signed credential(
      Corpus issuers, List<TrafficKey> keys, int number, String claims) {
    TrafficKey key = keys.get(number % ISSUERS);
    return new Signed(key, key.jwt(issuers.did(number) + "#key-1", claims));
  }

  /** The corpus's documents, with these keys in place of its own. */
  private static Map<String, String> documents(Corpus issuers, List<TrafficKey> keys) {
    Map<String, String> documents = new LinkedHashMap<>();
    for (int i = 0; i < ISSUERS; i++) {
      documents.put(
          issuers.did(i).toString(),
          new String(issuers.document(i), UTF_8)
              .replace(issuers.key(i).publicJwk(), keys.get(i).jwk().toString()));
    }
    return documents;
  }

  private static List<TrafficKey> keys(String algorithm, int count) {
    return IntStream.range(0, count).parallel().mapToObj(i -> new TrafficKey(algorithm)).toList();
  }

  private static String kidOf(TrafficKey key) {
    String multikey = key.multikey();
    return "did:key:" + multikey + "#" + multikey;
  }

  private static String nonce(int number) {
    return Long.toHexString(number * 0x9e3779b97f4a7c15L);
  }

  private static Map<String, String> challenge(int number) {
    return Map.of("didstream-audience", AUDIENCE, "didstream-nonce", nonce(number));
  }
}
