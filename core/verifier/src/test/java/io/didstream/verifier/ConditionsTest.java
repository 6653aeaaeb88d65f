package io.didstream.verifier;

import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.Problem;
import io.didstream.signer.SigningKey;
import io.didstream.signer.TokenSigner;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.TestIssuer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionsTest {
  private static final String ORG = "did:example:org";
  private static final List<SigningKey> KEYS =
      Stream.generate(() -> SigningKey.generate("EdDSA")).limit(6).toList();
  private static final String CLAIMS = json("{'iss':'%s#root'}", ORG);
  private final Desk desk = new Desk();

  /** The organisation has the keys #k0 to #k4; the last key is a stranger's. */
  private void organisation(String root, String... more) {
    String keys =
        IntStream.range(0, 5)
            .mapToObj(i -> json("{'id':'#k%s','publicKeyJwk':%s},", i, KEYS.get(i).publicJwk()))
            .collect(Collectors.joining());
    desk.know(
        ORG,
        json(
            "{'id':'%s','authentication':['#root'],'verificationMethod':[%s%s{'id':'#root',%s}]}",
            ORG,
            keys,
            json(Arrays.stream(more).map(m -> m + ",").collect(Collectors.joining())),
            json(root)));
  }

  private static String signature(SigningKey key, String kid, String claims) {
    String header =
        kid == null
            ? json("{'alg':'%s'}", key.algorithm())
            : json("{'alg':'%s','kid':'%s'}", key.algorithm(), kid);
    return TokenSigner.general(key.jws(header, bytes(claims))).at("/signatures/0").toString();
  }

  private static String token(String claims, List<String> signatures) {
    return json("{'payload':'%s','signatures':%s}", Fixtures.base64url(bytes(claims)), signatures);
  }

  private static String signedBy(int... signers) {
    return token(
        CLAIMS,
        Arrays.stream(signers).mapToObj(i -> signature(KEYS.get(i), null, CLAIMS)).toList());
  }

  @Test
  void shouldTakeANullConditionOfAMemberAsAbsent() {
    organisation("'conditionAnd':[{'id':'#k0','condition':null},'#k1']");
    assertThat(desk.gist(signedBy(0, 1))).isEqualTo("valid");
    String claims = json("{'iss':'%s#k0'}", ORG);
    assertThat(desk.gist(token(claims, List.of(signature(KEYS.get(0), null, claims)))))
        .isEqualTo("key_not_authorized");
  }

  @Test
  void shouldLetAKidNameTheCondition() {
    organisation("'threshold':2,'conditionThreshold':['#k0','#k1','#k2']");
    String claims = json("{'iss':'%s'}", ORG);
    IntFunction<String> withSecond =
        key ->
            desk.gist(
                token(
                    claims,
                    List.of(
                        signature(KEYS.get(0), "#root", claims),
                        signature(KEYS.get(key), ORG + "#root", claims))));
    assertThat(withSecond.apply(2)).isEqualTo("valid");
    assertThat(withSecond.apply(0)).isEqualTo("condition_not_met");
    assertThat(withSecond.apply(3)).isEqualTo("condition_not_met");
  }

  /** With no cache each lookup gives new objects, as it does for a packed document. */
  @Test
  void shouldGiveOneVerdictWhetherADelegateIsCachedOrNot() {
    String delegate = "did:example:delegate";
    Desk uncached = new Desk(VerifierSettings.defaults().withCacheBytes(0));
    for (Desk each : List.of(desk, uncached)) {
      each.know(
          ORG,
          json(
              "{'id':'%s','authentication':[{'id':'#root','conditionOr':['%s','%s','%s']}]}",
              ORG, delegate, KEYS.get(2).didKey(), delegate + "?versionId=1"));
      each.know(
          delegate,
          json(
              "{'didDocumentMetadata':{'versionId':'1'},'didDocument':{'id':'%s','authentication':"
                  + "[{'id':'#a','publicKeyJwk':%s},{'id':'#b','publicKeyJwk':%s}]}}",
              delegate, KEYS.get(0).publicJwk(), KEYS.get(1).publicJwk()));
    }
    assertThat(uncached.gist(signedBy(0))).isEqualTo("valid");
    assertThat(uncached.gist(signedBy(5))).isEqualTo("condition_not_met");
    String underAnotherKid = token(CLAIMS, List.of(signature(KEYS.get(0), "#other", CLAIMS)));
    for (String token : List.of(signedBy(5), underAnotherKid)) {
      assertThat(uncached.verdict(token)).isEqualTo(desk.verdict(token));
    }
  }

  /** A condition as a test makes it, with the plainest evaluator there is. */
  private record Tree(
      int key, String kind, int threshold, List<Tree> members, List<Integer> weights) {
    static Tree random(Random random, int depth) {
      if (depth == 0 || (depth < 3 && random.nextInt(3) == 0)) {
        return new Tree(random.nextInt(5), null, 0, List.of(), List.of());
      }
      String kind =
          List.of("And", "Or", "Threshold", "WeightedThreshold", "Delegated")
              .get(random.nextInt(5));
      int size = kind.equals("Delegated") ? 1 : random.nextInt(12) == 0 ? 0 : 1 + random.nextInt(4);
      return new Tree(
          -1,
          kind,
          random.nextInt(kind.startsWith("W") ? 6 : 4),
          Stream.generate(() -> random(random, depth - 1)).limit(size).toList(),
          Stream.generate(() -> kind.startsWith("W") ? random.nextInt(4) : 1).limit(size).toList());
    }

    /** The keys that help to meet it; none if it is not met. */
    Set<Integer> keys(Set<Integer> signers) {
      if (kind == null) {
        return signers.contains(key) ? Set.of(key) : Set.of();
      }
      List<Set<Integer>> each = members.stream().map(member -> member.keys(signers)).toList();
      List<Integer> listedKeys =
          members.stream().filter(member -> member.kind == null).map(Tree::key).toList();
      boolean met =
          switch (kind) {
            case "And" ->
                each.stream().noneMatch(Set::isEmpty)
                    && listedKeys.size() == new HashSet<>(listedKeys).size();
            case "Or", "Delegated" -> true;
            default -> threshold > 0 && heaviest(each, 0, Set.of()) >= threshold;
          };
      return met
          ? IntStream.range(0, each.size())
              .filter(i -> weights.get(i) > 0)
              .mapToObj(each::get)
              .flatMap(Set::stream)
              .collect(Collectors.toSet())
          : Set.of();
    }

    /** Tries every way to give the members keys of their own. */
    private int heaviest(List<Set<Integer>> each, int from, Set<Integer> used) {
      if (from == each.size()) {
        return 0;
      }
      int best = heaviest(each, from + 1, used);
      for (int own : each.get(from)) {
        Set<Integer> more = new HashSet<>(used);
        best =
            more.add(own)
                ? Math.max(best, weights.get(from) + heaviest(each, from + 1, more))
                : best;
      }
      return best;
    }

    /** Its properties. Members are embedded, referenced, or in a delegate's document. */
    String write(Random random, List<String> listed, Desk desk) {
      List<String> entries = new ArrayList<>();
      for (int i = 0; i < members.size(); i++) {
        Tree member = members.get(i);
        String id = "#m" + random.nextInt(Integer.MAX_VALUE);
        String entry = "'#k" + member.key + "'";
        if (member.kind == null && kind.equals("Delegated")) {
          entry =
              "'"
                  + desk.know(new TestIssuer("did:example:d" + member.key, KEYS.get(member.key)))
                      .did()
                  + "#key-1'";
        } else if (member.kind != null || random.nextBoolean()) {
          entry =
              "{'id':'"
                  + id
                  + "',"
                  + (member.kind == null
                      ? "'publicKeyJwk':" + KEYS.get(member.key).publicJwk()
                      : member.write(random, listed, desk))
                  + "}";
          if (random.nextBoolean()) {
            listed.add(entry);
            entry = "'" + id + "'";
          }
        }
        entries.add(
            kind.startsWith("W")
                ? "{'weight':" + weights.get(i) + ",'condition':" + entry + "}"
                : entry);
      }
      return "'threshold':" + threshold + ",'condition" + kind + "':" + entries;
    }
  }

  @Test
  void shouldAgreeWithAPlainRecursiveEvaluator() {
    Random random = new Random(2022);
    int met = 0;
    for (int round = 0; round < 500; round++) {
      Tree tree = Tree.random(random, 3);
      List<String> listed = new ArrayList<>();
      organisation(tree.write(random, listed, desk), listed.toArray(String[]::new));
      int[] signers = random.ints(1 + random.nextInt(5), 0, 6).toArray();
      boolean expected =
          !tree.keys(Arrays.stream(signers).boxed().collect(Collectors.toSet())).isEmpty();
      assertThat(desk.gist(signedBy(signers)))
          .as("%s signed by %s", tree, Arrays.toString(signers))
          .isEqualTo(expected ? "valid" : "condition_not_met");
      met += expected ? 1 : 0;
    }
    assertThat(met).isBetween(100, 400);
  }

  @Test
  void shouldExplainWhatEachBranchNeededAndHad() {
    organisation(
        "'conditionAnd':['#k4',{'id':'#board','threshold':2,'conditionThreshold':['#k0','#k1','#k2']}]");
    Problem error = desk.verdict(signedBy(1, 4)).errors().get(0);
    assertThat(error.message()).endsWith("#root of did:example:org: 2 of 2 needed, signed by #k4");
    JsonNode board = error.details().at("/condition/members/1");
    assertThat(board.path("summary").asText()).isEqualTo("2 of 3 needed, signed by #k1");
    assertThat(board.path("members").findValuesAsText("met"))
        .containsExactly("false", "true", "false");
  }

  @Test
  void shouldEndAtOnceOnDeepLatticesAndLongCycles() {
    int depth = 3000;
    String[] levels =
        IntStream.range(0, depth)
            .boxed()
            .flatMap(
                i ->
                    Stream.of("a", "b")
                        .map(
                            side ->
                                "{'id':'#"
                                    + side
                                    + i
                                    + "','conditionAnd':"
                                    + (i + 1 < depth
                                        ? "['#a" + (i + 1) + "','#b" + (i + 1) + "']"
                                        : "['#end']")
                                    + "}"))
            .toArray(String[]::new);
    organisation(
        "'conditionAnd':['#a0','#b0',{'id':'#end','conditionOr':['#root','#k0']}]", levels);
    assertThat(desk.gist(signedBy(0))).isEqualTo("valid");
    assertThat(desk.gist(signedBy(1))).isEqualTo("condition_not_met");
  }

  @Test
  void shouldWaitForADelegateOnlyWhereTheResultDependsOnIt() {
    organisation(
        "'conditionAnd':[{'id':'#any','conditionOr':['did:example:x#key-1','#k0']},'#k1','did:example:y#key-1']");
    assertThat(desk.outcome(signedBy(0, 1, 5)).missing())
        .extracting(Lookup::target)
        .containsExactly("did:example:y");
    assertThat(desk.outcome(signedBy(0, 5)).missing()).isEmpty();

    organisation("'threshold':2,'conditionThreshold':['#k0','did:example:y#key-1']");
    assertThat(desk.gist(signedBy(0))).isEqualTo("condition_not_met");
    assertThat(desk.gist(signedBy(0, 5))).isEqualTo("did_unresolved");
  }

  @Test
  void shouldCountNoDelegateThatIsDeactivatedRevokedOrUnknown() {
    TestIssuer delegate = new TestIssuer("did:example:d", KEYS.get(5));
    organisation("'conditionDelegated':'did:example:d#key-1'");
    String token = token(CLAIMS, List.of(signature(delegate.key(), "did:example:d#key-1", CLAIMS)));
    Map.of(
            delegate.document(), "valid",
            delegate.resolution("{'deactivated':true}"), "condition_not_met",
            delegate
                    .document()
                    .replace("\"type\"", "\"revoked\":\"2020-01-01T00:00:00Z\",\"type\""),
                "condition_not_met",
            json("{'didResolutionMetadata':{'error':'notFound'}}"), "did_not_found")
        .forEach(
            (resolution, gist) -> {
              desk.know(delegate.did(), resolution);
              assertThat(desk.gist(token)).isEqualTo(gist);
            });
  }

  @Test
  void shouldNotTakeWhatADelegateSignedAsItselfForTheOrganisations() {
    TestIssuer delegate = desk.know(new TestIssuer("did:example:d", KEYS.get(0)));
    organisation("'conditionDelegated':'did:example:d#key-1'");
    String claims = json("{'pay':1}");
    assertThat(
            desk.gist(
                token(
                    claims,
                    List.of(
                        signature(KEYS.get(5), ORG + "#root", claims),
                        signature(delegate.key(), "did:example:d#key-1", claims)))))
        .startsWith("condition_not_met");
  }

  @Test
  void shouldLetAStrangersSignatureCountForNothingWhateverItsAlgorithm() {
    organisation("'conditionOr':['#k0']");
    String none =
        json(
            "{'protected':'%s','signature':''}", Fixtures.base64url(bytes(json("{'alg':'none'}"))));
    assertThat(
            desk.gist(
                token(
                    CLAIMS,
                    List.of(
                        none,
                        signature(KEYS.get(5), "did:example:stranger#k", CLAIMS),
                        signature(KEYS.get(0), "#k0", CLAIMS)))))
        .isEqualTo("valid");
  }

  @Test
  void shouldRefuseMoreLayersThanTheLimit() {
    TestIssuer issuer = desk.know(TestIssuer.named("plain"));
    TokenSigner signer = new TokenSigner(issuer.key(), issuer.did() + "#key-1");
    List<String> layers = Stream.iterate(issuer.jwt(), signer::cosign).limit(17).toList();
    assertThat(desk.gist(layers.get(15))).isEqualTo("valid");
    assertThat(desk.gist(layers.get(16))).isEqualTo("limit_exceeded");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"'did:example:org?service=x#own'", "'#inJwk'", "{'type':'T','publicKey':'#own'}"})
  void shouldNotLetAMemberSignAloneHoweverItIsNamed(String reference) {
    organisation(
        "'conditionAnd':['#k0'," + reference + "]",
        "{'id':'#own','publicKeyJwk':"
            + KEYS.get(5).publicJwk().replace("{", "{'kid':'#inJwk',")
            + "}");
    String claims = json("{'iss':'%s'}", ORG);
    assertThat(desk.gist(token(claims, List.of(signature(KEYS.get(5), null, claims)))))
        .contains("condition_not_met");
    assertThat(desk.gist(signedBy(0, 5))).isEqualTo("valid");
  }

  @Test
  void shouldLookUpEachDocumentOnceThoughBranchesGoBackAndForth() {
    String[] rungs =
        IntStream.range(0, 2000)
            .mapToObj(
                i ->
                    "{'id':'#r"
                        + i
                        + "','conditionDelegated':'did:example:"
                        + (i % 2 == 0 ? "other" : "org")
                        + "#r"
                        + (i + 1)
                        + "'}")
            .toArray(String[]::new);
    organisation(
        "'conditionDelegated':'#r0'",
        Stream.concat(Stream.of(rungs), Stream.of("{'id':'#r2000','conditionOr':['#k0']}"))
            .toArray(String[]::new));
    desk.know(
        "did:example:other",
        json(
            "{'id':'did:example:other','verificationMethod':%s}", json(List.of(rungs).toString())));
    assertThat(desk.gist(signedBy(0))).isEqualTo("valid");
  }

  @ParameterizedTest
  @ValueSource(strings = {"did:example:twin", "did:example:twin#key-1"})
  void shouldCountAKeyOnceThoughADelegateListsItToo(String delegate) {
    organisation("'conditionAnd':['#k0','" + delegate + "']");
    desk.know(new TestIssuer("did:example:twin", KEYS.get(0)));
    assertThat(desk.gist(signedBy(0))).isEqualTo("condition_not_met");
    desk.know(new TestIssuer("did:example:twin", KEYS.get(1)));
    assertThat(desk.gist(signedBy(0, 1))).isEqualTo("valid");
  }

  @Test
  void shouldHoldSignaturesToTheConditionThatTheyAllName() {
    desk.know(
        ORG,
        json(
            "{'id':'%s','verificationMethod':[{'id':'#k0','publicKeyJwk':%s},{'id':'#k1','publicKeyJwk':%s}],'authentication':[{'id':'#strict','conditionAnd':['#k0','#k1']},{'id':'#weak','conditionOr':['#k0']}]}",
            ORG, KEYS.get(0).publicJwk(), KEYS.get(1).publicJwk()));
    String claims = json("{'iss':'%s'}", ORG);
    assertThat(desk.gist(token(claims, List.of(signature(KEYS.get(0), "#weak", claims)))))
        .isEqualTo("valid");
    assertThat(desk.gist(token(claims, List.of(signature(KEYS.get(0), "#strict", claims)))))
        .isEqualTo("condition_not_met");
  }

  @Test
  void shouldNotTakeAPastVersionsResultForAConditionThatIsStillOpen() {
    String key = KEYS.get(0).publicJwk();
    desk.know(
        ORG + "?versionId=1",
        json(
            "{'id':'%s','authentication':[{'id':'#root','conditionOr':[{'id':'#k0','publicKeyJwk':%s}]}]}",
            ORG, key));
    organisation("'conditionAnd':['#k0','did:example:twin']");
    desk.know(
        "did:example:twin",
        json(
            "{'id':'did:example:twin','authentication':[{'id':'#k','publicKeyJwk':%s},{'id':'#d','conditionDelegated':'did:example:far'}]}",
            key));
    String claims = json("{'iss':'%s?versionId=1#root'}", ORG);
    String pinned = token(claims, List.of(signature(KEYS.get(0), null, claims)));
    assertThat(desk.gist(pinned)).isEqualTo("did_unresolved");
    assertThat(desk.gist(signedBy(0))).isEqualTo("did_unresolved");
    desk.know(TestIssuer.named("far"));
    assertThat(desk.gist(pinned)).startsWith("condition_not_met");
  }
}
