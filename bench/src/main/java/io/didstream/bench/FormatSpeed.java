package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.did.Did;
import io.didstream.model.did.ResolutionKey;
import io.didstream.model.text.Json;
import io.didstream.signer.TokenSigner;
import io.didstream.testkit.Fixtures;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.Request;
import io.didstream.verifier.ResolutionRecord;
import io.didstream.verifier.TrustPolicy;
import io.didstream.verifier.VerifierSettings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tokens with more to them than one signature, each beside what it cannot do without. */
final class FormatSpeed {
  private static final int TOKENS = 4000;

  private FormatSpeed() {}

  static void run(Results results) throws Exception {
    for (String algorithm : Bench.ALGORITHMS) {
      twoOfThree(algorithm, results);
      status(algorithm, results);
      sdJwt(algorithm, results);
    }
  }

  static void profiles(Results results) throws Exception {
    for (String algorithm : Bench.ALGORITHMS) {
      profile(algorithm, results);
    }
  }

  private static void status(String algorithm, Results results) throws Exception {
    Corpus corpus = new Corpus("issuer", algorithm, 100);
    Knowledge documents = corpus.knowledge();
    Map<String, ResolutionRecord> lists = new HashMap<>();
    IntStream.range(0, corpus.issuers())
        .forEach(
            i ->
                lists.put(
                    corpus.listUrl(i),
                    ResolutionRecord.of(corpus.list(i, TOKENS, IntStream.empty()))));
    Knowledge known =
        new Knowledge() {
          @Override
          public @Nullable ResolutionRecord resolution(ResolutionKey key) {
            return documents.resolution(key);
          }

          @Override
          public @Nullable ResolutionRecord statusList(String url) {
            return lists.get(url);
          }
        };
    // The same bytes under a name that means nothing, so that only the check differs.
    List<byte[]> unchecked =
        IntStream.range(0, TOKENS).mapToObj(i -> corpus.revocable(i, "credentialRemark")).toList();
    List<byte[]> checked =
        IntStream.range(0, TOKENS).mapToObj(i -> corpus.revocable(i, "credentialStatus")).toList();
    Race race =
        new Race(
            TOKENS, VerifierSpeed.whole(known, unchecked), VerifierSpeed.whole(known, checked));
    results.atMost(algorithm + ": with a status check / without", race.ratio(1, 0), 1.1);
  }

  private static void profile(String algorithm, Results results) throws Exception {
    Corpus corpus = new Corpus("issuer", algorithm, 100);
    List<byte[]> tokens = corpus.credentials(0, TOKENS);
    String rules =
        IntStream.range(0, corpus.issuers())
            .mapToObj(i -> "{'did':'" + corpus.did(i) + "','types':['MembershipCredential']}")
            .collect(Collectors.joining(","));
    TrustPolicy policy =
        TrustPolicy.parse(
            Fixtures.json(
                """
                {'profiles':{'club':{'issuers':[%s],'require':[
                  {'type':'MembershipCredential','claims':[{'path':['credentialSubject','level'],'values':['gold']}]},
                  {'claims':[{'path':['credentialSubject','id'],'schema':{'type':'string','minLength':8}}]}]}}}
                """,
                Fixtures.json(rules)));
    Race race =
        new Race(
            TOKENS,
            VerifierSpeed.whole(corpus.knowledge(), tokens),
            VerifierSpeed.whole(
                VerifierSettings.defaults().withTrustPolicy(() -> policy),
                corpus.knowledge(),
                tokens,
                Request.Header.of("didstream-profile", "club")));
    results.atMost(
        algorithm + ": a profile with two requirements / no policy", race.ratio(1, 0), 1.1);
  }

  private static void sdJwt(String algorithm, Results results) throws Exception {
    Corpus issuers = new Corpus("issuer", algorithm, 100);
    Corpus holders = new Corpus("holder", algorithm, TOKENS);
    List<byte[]> tokens = new ArrayList<>();
    List<byte[]> issued = new ArrayList<>();
    List<byte[]> bindings = new ArrayList<>();
    for (int i = 0; i < TOKENS; i++) {
      ObjectNode claims =
          Json.object()
              .put("vct", "https://types.example/person")
              .put("name", "Member " + i)
              .put("born", "1990-01-01")
              .put("city", "Bath")
              .put("level", "gold");
      claims.putObject("cnf").set("jwk", Fixtures.tree(holders.key(i).publicJwk()));
      String whole = issuers.signer(i).sdJwt(claims, List.of("/name", "/born", "/city", "/level"));
      String shown = holders.signer(i).disclose(whole, List.of("/name", "/level"), "shop", "n");
      tokens.add(shown.getBytes(UTF_8));
      issued.add(shown.substring(0, shown.indexOf('~')).getBytes(UTF_8));
      bindings.add(shown.substring(shown.lastIndexOf('~') + 1).getBytes(UTF_8));
    }
    Race.Contender first = Rivals.nativeCheck(issuers, issued);
    Race.Contender second = Rivals.nativeCheck(holders, bindings);
    Request.Header[] asked = {
      Request.Header.of("didstream-audience", "shop"), Request.Header.of("didstream-nonce", "n")
    };
    Race race =
        new Race(
            TOKENS,
            i -> first.passes(i) && second.passes(i),
            VerifierSpeed.whole(issuers.knowledge(), tokens, asked),
            // With no cache, the issuer's key is decoded anew as well, so this overstates a new
            // holder's cost.
            VerifierSpeed.whole(
                VerifierSettings.defaults().withCacheBytes(0), issuers.knowledge(), tokens, asked));
    results.atMost(
        algorithm + ": SD-JWT with key binding / two native checks", race.ratio(1, 0), 1.5);
    results.figure(algorithm + ": the same with both keys never seen before", race.ratio(2, 0), "");
  }

  private static void twoOfThree(String algorithm, Results results) throws Exception {
    Corpus members = new Corpus("member", algorithm, 3);
    Did did = members.did(0);
    String keys =
        IntStream.range(0, 3)
            .mapToObj(
                i -> "{\"id\":\"#k" + i + "\",\"publicKeyJwk\":" + members.key(i).publicJwk() + "}")
            .collect(Collectors.joining(","));
    ResolutionRecord document =
        ResolutionRecord.of(
            ("{\"id\":\""
                    + did
                    + "\",\"assertionMethod\":[{\"id\":\"#board\",\"type\":\"ConditionalProof2022\",\"threshold\":2,\"conditionThreshold\":["
                    + keys
                    + "]}]}")
                .getBytes(UTF_8));

    // The members take turns, in the order in which the rival expects their keys.
    List<byte[]> singles = new ArrayList<>();
    List<byte[]> general = new ArrayList<>();
    List<byte[]> nested = new ArrayList<>();
    for (int i = 0; i < 2 * TOKENS; i += 2) {
      String claims = members.claims(3 * i, "");
      String first = members.key(i).jwt(did + "#k" + i % 3, claims);
      TokenSigner second = new TokenSigner(members.key(i + 1), did + "#k" + (i + 1) % 3);
      singles.add(first.getBytes(UTF_8));
      singles.add(second.jws(claims.getBytes(UTF_8)).getBytes(UTF_8));
      general.add(second.cosign(TokenSigner.general(first).toString()).getBytes(UTF_8));
      nested.add(second.cosign(first).getBytes(UTF_8));
    }
    Race.Contender check = Rivals.nativeCheck(members, singles);
    Race race =
        new Race(
            TOKENS,
            i -> check.passes(2 * i) && check.passes(2 * i + 1),
            VerifierSpeed.whole(key -> document, general),
            VerifierSpeed.whole(key -> document, nested));
    results.atMost(
        algorithm + ": 2 of 3 in general JSON / two native checks", race.ratio(1, 0), 1.5);
    results.atMost(
        algorithm + ": 2 of 3 as nested JWTs / two native checks", race.ratio(2, 0), 1.5);
  }
}
