package io.didstream.topology;

import static io.didstream.signer.StatusList.Kind.REVOCATION;
import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.model.did.Lookup;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.Schemas;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.VerifierSettings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class RetractionsTest {
  private static final String LIST = "https://lists.example/1";
  private static final Duration SOON = Duration.ofMillis(200);
  private final TestIssuer club = TestIssuer.named("club");
  @AutoClose private Drive drive = new Drive(PipelineSettings.defaults());

  private void watch(String key, String token) {
    drive.send(key, token, new RecordHeader("didstream-watch", bytes("PT1H")));
  }

  private List<String> retractionsAfter(Duration time) {
    drive.pass(time);
    return drive.retractions();
  }

  @Test
  void shouldRetractAResponseUnderTheDefaultQueryThatItWasVerifiedWith() {
    drive.close();
    drive =
        new Drive(
            new Topology(),
            PipelineSettings.defaults(),
            VerifierSettings.defaults()
                .withDefault("didstream-audience", "shop")
                .withDefault("didstream-nonce", "n")
                .withDefault(
                    "didstream-query",
                    json("{'credentials':[{'id':'card','format':'jwt_vc_json','meta':{}}]}")));
    TestIssuer holder = TestIssuer.named("holder");
    drive.feed(holder);
    drive.feed(club);
    for (int index : List.of(8, 9)) {
      String presentation =
          holder
              .signer()
              .presentation(
                  List.of(club.revocable(LIST, index)),
                  Json.object().put("aud", "shop").put("nonce", "n"));
      watch("at " + index, json("{'card':['%s']}", presentation));
    }
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    drive.pass(SOON);
    assertThat(drive.gists()).containsExactlyInAnyOrder("at 8=valid", "at 9=valid");

    drive.feedList(LIST, club.list(LIST, REVOCATION, 8));
    assertThat(retractionsAfter(SOON)).containsExactly("at 8=revoked");
  }

  @Test
  void shouldRetractOnceWithTheVerdictsIdAndOnlyWhatWasRevoked() {
    drive.feed(club);
    watch("waited", club.revocable(LIST, 8));
    assertThat(drive.lookups()).containsExactly(LIST);
    drive.feedList(LIST, club.list(LIST, REVOCATION, 1));
    drive.pass(SOON);
    Verdict verdict = Schemas.verdict(drive.verdictRecords().get(0).value());
    watch("other", club.revocable(LIST, 9));
    drive.send("unwatched", club.revocable(LIST, 8));

    drive.feedList(LIST, club.list(LIST, REVOCATION, 1, 8, 10));
    drive.pass(SOON);
    assertThat(drive.output("didstream.retractions"))
        .singleElement()
        .satisfies(
            record -> {
              Retraction retraction =
                  DidstreamSerdes.retraction()
                      .deserializer()
                      .deserialize("", Schemas.valid("retraction", record.value()));
              assertThat(retraction)
                  .extracting(
                      Retraction::id, Retraction::tokenHash, Retraction::issuer, Retraction::source)
                  .containsExactly(verdict.id(), verdict.tokenHash(), club.did(), verdict.source());
              assertThat(record.key()).isEqualTo(bytes("waited"));
            });
    drive.feed(club.rotated());
    assertThat(retractionsAfter(Duration.ofMinutes(1))).containsExactly("other=invalid_signature");
  }

  @Test
  void shouldRetractThoughTheHoldersOwnListNowTakesAllTheWork() {
    String ownList = "https://holder.example/1";
    TestIssuer holder = TestIssuer.named("holder");
    drive.feed(holder);
    drive.feed(club);
    drive.feedList(ownList, holder.list(ownList, REVOCATION));
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    List<String> credentials = List.of(holder.revocable(ownList, 0), club.revocable(LIST, 8));
    watch("both", holder.signer().presentation(credentials, Json.object()));
    assertThat(drive.gists()).containsExactly("both=valid");

    drive.feedList(
        ownList,
        json(
            "{'@context':['https://www.w3.org/ns/credentials/v2',{'@vocab':'urn:a:'}],"
                + "'type':'VerifiableCredential','issuer':'%s','credentialSubject':{'a':%s},"
                + "'proof':{'type':'DataIntegrityProof','cryptosuite':'eddsa-rdfc-2022',"
                + "'proofPurpose':'assertionMethod','verificationMethod':'%s#key-1',"
                + "'proofValue':'u%s'}}",
            holder.did(),
            Arrays.toString(new int[10_000]),
            holder.did(),
            Fixtures.base64url(new byte[64])));
    assertThat(retractionsAfter(SOON)).isEmpty();

    drive.feedList(LIST, club.list(LIST, REVOCATION, 8));
    assertThat(retractionsAfter(Duration.ofMinutes(1))).containsExactly("both=revoked");
  }

  static Stream<Arguments> changes() {
    return Stream.<Object[]>of(
            new Object[] {
              (Function<TestIssuer, String>) issuer -> issuer.document().replace("key-1", "key-2"),
              "key_not_found"
            },
            new Object[] {
              (Function<TestIssuer, String>)
                  issuer -> issuer.document().replace("assertionMethod", "capabilityInvocation"),
              "key_not_authorized"
            },
            new Object[] {
              (Function<TestIssuer, String>) issuer -> issuer.resolution("{'deactivated':true}"),
              "did_deactivated"
            },
            new Object[] {
              (Function<TestIssuer, String>)
                  issuer ->
                      issuer
                          .document()
                          .replace("\"type\"", "\"revoked\":\"2026-06-01T00:00:05Z\",\"type\""),
              "key_revoked"
            },
            new Object[] {
              (Function<TestIssuer, String>)
                  issuer -> json("{'didResolutionMetadata':{'error':'notFound'}}"),
              "did_not_found"
            },
            new Object[] {(Function<TestIssuer, String>) issuer -> null, "did_unresolved"})
        .map(Arguments::of);
  }

  @ParameterizedTest
  @MethodSource("changes")
  void shouldRetractForEachChangeThatEndsAToken(Function<TestIssuer, String> change, String code) {
    drive.feed(club);
    watch("a", club.credential());
    drive.feed(club.did(), change.apply(club));
    drive.pass(SOON);
    assertThat(retractionsAfter(Duration.ofMinutes(1))).containsExactly("a=" + code);
  }

  @Test
  void shouldCoverDelegatesAndTheCredentialsInAPresentation() {
    TestIssuer holder = TestIssuer.named("holder");
    TestIssuer delegate = TestIssuer.named("delegate");
    List.of(club, holder, delegate).forEach(drive::feed);
    drive.feed(
        "did:example:org",
        json(
            "{'id':'did:example:org','authentication':[{'id':'#d','conditionDelegated':'%s#key-1'}]}",
            delegate.did()));
    watch("delegated", delegate.signer().jwt(Json.object().put("iss", "did:example:org")));
    watch("presented", holder.signer().presentation(List.of(club.credential()), Json.object()));
    assertThat(drive.gists()).containsExactly("delegated=valid", "presented=valid");

    List.of(club, delegate).forEach(issuer -> drive.feed(issuer.rotated()));
    assertThat(retractionsAfter(SOON))
        .containsExactly("delegated=condition_not_met", "presented=invalid_signature");
  }

  @Test
  void shouldRetractForARevocationList2020() {
    String list =
        "'vc':{'@context':'https://www.w3.org/2018/credentials/v1','type':['VerifiableCredential','RevocationList2020Credential'],'credentialSubject':{'encodedList':'%s'}}";
    String entry =
        "'credentialStatus':{'type':'RevocationList2020Status','revocationListCredential':'%s','revocationListIndex':%d}";
    drive.feed(club);
    // The bytes 00 00, and then 40 00.
    drive.feedList(LIST, club.jwt(list.formatted("H4sIAAAAAAACA2NgAAD_EtlBAgAAAA")));
    watch("a", club.credential(entry.formatted(LIST, 1)));
    watch("b", club.credential(entry.formatted(LIST, 2)));
    drive.feedList(LIST, club.jwt(list.formatted("H4sIAAAAAAACA3NgAAD6XaCxAgAAAA")));
    assertThat(retractionsAfter(SOON)).containsExactly("a=revoked");
  }

  @Test
  void shouldNotRetractForAnEvictionAFailureOrAForgedList() {
    drive.fetched(club, 0, 30);
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    watch("a", club.revocable(LIST, 3));
    drive.feedList(LIST, club.rotated().list(LIST, REVOCATION, 3));
    assertThat(retractionsAfter(SOON)).isEmpty();
    drive.feed(
        "fetched:" + club.did(), json("{'didResolutionMetadata':{'error':'internalError'}}"));
    assertThat(retractionsAfter(SOON)).isEmpty();
    drive.feed("fetched:" + club.did(), null);
    assertThat(retractionsAfter(SOON)).isEmpty();
    assertThat(drive.lookups()).containsExactly(club.did());

    // The list can be verified only once the document is back.
    drive.feedList(LIST, club.list(LIST, REVOCATION, 3));
    drive.pass(SOON);
    drive.fetched(club, 1, 30);
    assertThat(retractionsAfter(Duration.ofMinutes(1))).containsExactly("a=revoked");
  }

  @Test
  void shouldKeepWhatIsWatchedFreshWithNoNewToken() {
    drive.fetched(club, 0, 30);
    watch("a", club.jwt());
    drive.pass(Duration.ofSeconds(200));
    assertThat(drive.lookups()).isEmpty();
    drive.pass(Duration.ofSeconds(45));
    assertThat(drive.lookups()).containsExactly(club.did());
  }

  @Test
  void shouldEndAWatchAtItsTimeOrTheTokensAndLeaveNothing() {
    drive.feed(club);
    watch("an hour", club.jwt());
    watch("expires", club.jwt("'exp':" + Fixtures.NOW.getEpochSecond()));
    drive.pass(Duration.ofMinutes(6));
    drive.feed(club.did(), club.document().replace("assertionMethod", "capabilityInvocation"));
    drive.pass(Duration.ofMinutes(55));
    drive.feed(club.rotated());
    assertThat(retractionsAfter(SOON)).isEmpty();
    try (KeyValueIterator<Object, Object> left =
        drive.driver.getKeyValueStore(DidstreamTopology.WATCHES_STORE).all()) {
      assertThat(left).isExhausted();
    }
  }

  @Test
  void shouldCallAWatchThatCannotBeKeptOverloaded() {
    drive.close();
    drive = new Drive(PipelineSettings.defaults().withMaxWatches(1));
    drive.feed(club);
    drive.send("a year", club.jwt(), new RecordHeader("didstream-watch", bytes("P1Y")));
    watch("first", club.jwt());
    watch("second", club.jwt());
    assertThat(drive.gists())
        .containsExactly("a year=overloaded", "first=valid", "second=overloaded");
  }

  @Test
  void shouldRetractJustTheRevokedWhateverTheOrderOfEvents() {
    Random random = new Random(5);
    Set<Integer> revoked = new HashSet<>();
    Map<String, Integer> watched = new HashMap<>();
    drive.feed(club);
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    for (int step = 0; step < 300; step++) {
      int index = random.nextInt(60) * 37;
      if (random.nextInt(10) == 0) {
        revoked.add(index);
        drive.feedList(
            LIST, club.list(LIST, REVOCATION, revoked.stream().mapToInt(i -> i).toArray()));
      } else if (!revoked.contains(index)) {
        watched.put("t" + step + "=revoked", index);
        watch("t" + step, club.revocable(LIST, index));
      }
      drive.pass(Duration.ofMillis(random.nextInt(120)));
    }
    watched.values().retainAll(revoked);
    assertThat(retractionsAfter(Duration.ofSeconds(3)))
        .hasSizeGreaterThan(20)
        .containsExactlyInAnyOrderElementsOf(watched.keySet());
  }

  @Test
  void shouldNotLetAHolderPutOffARetraction() {
    TestIssuer holder = TestIssuer.named("holder");
    List.of(club, holder).forEach(drive::feed);
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    watch(
        "presented", holder.signer().presentation(List.of(club.revocable(LIST, 1)), Json.object()));
    drive.feed(
        "did:example:org",
        json(
            "{'id':'did:example:org','authentication':[{'id':'#d','conditionDelegated':'%s#key-1'}]}",
            holder.did()));
    watch(
        "wrapped",
        club.key()
            .jws(
                json("{'alg':'EdDSA','cty':'JWT'}"),
                bytes(
                    json(
                        "{'exp':1,'jwt':'%s'}",
                        holder.signer().jwt(Json.object().put("iss", "did:example:org"))))));
    assertThat(drive.gists()).containsExactly("presented=valid", "wrapped=valid");

    drive.feed(holder.did(), "<html>");
    drive.feedList(LIST, club.list(LIST, REVOCATION, 1));
    assertThat(retractionsAfter(SOON)).containsExactly("presented=revoked");
    drive.feed(holder.rotated());
    assertThat(retractionsAfter(SOON)).containsExactly("wrapped=condition_not_met");
  }

  @Test
  void shouldSeeABitThatIsClearedAndSetAgainBetweenTwoLooks() {
    drive.feed(club);
    drive.feedList(LIST, club.list(LIST, REVOCATION, 1));
    watch("other", club.revocable(LIST, 2));
    drive.pass(SOON);
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    watch("a", club.revocable(LIST, 1));
    drive.feedList(LIST, club.list(LIST, REVOCATION, 1));
    assertThat(retractionsAfter(SOON)).containsExactly("a=revoked");
  }

  /** A listener runs in the middle of a task's work, so it can feed as the global thread would. */
  private void restartWith(PipelineListener listener) {
    drive.close();
    drive =
        new Drive(
            new Topology(), PipelineSettings.defaults(), VerifierSettings.defaults(), listener);
  }

  @Test
  void shouldSeeAChangeBetweenATokensVerificationAndTheStartOfItsWatch() {
    // A refresh is asked for after the token is verified, and before its watch starts.
    restartWith(
        new PipelineListener() {
          @Override
          public void lookup(Lookup lookup) {
            drive.feed(club.rotated());
          }
        });
    // An earlier watch has just ended with a sweep, so the next is not due for seconds.
    TestIssuer other = TestIssuer.named("other");
    drive.feed(other);
    watch("earlier", other.jwt());
    drive.feed(other.rotated());
    assertThat(retractionsAfter(SOON)).containsExactly("earlier=invalid_signature");

    drive.fetched(club, -250, 30);
    watch("a", club.jwt());
    assertThat(drive.gists()).contains("a=valid");
    assertThat(retractionsAfter(SOON)).containsExactly("a=invalid_signature");
  }

  @Test
  void shouldSeeABitThatIsClearedAndSetAgainWhileItsListIsGoneThrough() {
    String allRevoked = club.list(LIST, REVOCATION, 1, 2, 3);
    // Watches are verified again in the order of their indexes, so the second finds its bit clear.
    Queue<String> lists = new ArrayDeque<>(List.of(club.list(LIST, REVOCATION, 1, 3), allRevoked));
    restartWith(
        new PipelineListener() {
          @Override
          public void retraction(byte[] key, Retraction retraction, byte[] value) {
            if (!lists.isEmpty()) {
              drive.feedList(LIST, lists.remove());
            }
          }
        });
    drive.feed(club);
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    List.of(1, 2, 3).forEach(index -> watch("bit " + index, club.revocable(LIST, index)));
    drive.pass(SOON);

    drive.feedList(LIST, allRevoked);
    assertThat(retractionsAfter(SOON)).containsExactly("bit 1=revoked", "bit 3=revoked");
    assertThat(retractionsAfter(SOON)).containsExactly("bit 2=revoked");
  }

  @Test
  void shouldSeeABitThatIsSetAgainForAWatchThatStartedWhileItsListWasGoneThrough() {
    String revoked = club.list(LIST, REVOCATION, 1);
    restartWith(
        new PipelineListener() {
          @Override
          public void retraction(byte[] key, Retraction retraction, byte[] value) {
            if (Arrays.equals(key, bytes("early"))) {
              drive.feedList(LIST, club.list(LIST, REVOCATION));
              useUpTheTasksTimeSlice();
            }
          }

          @Override
          public void verdict(
              byte[] key, Verdict verdict, byte[] value, long millis, boolean waited) {
            if (Arrays.equals(key, bytes("late"))) {
              drive.feedList(LIST, revoked);
            }
          }
        });
    drive.feed(club);
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    watch("early", club.revocable(LIST, 1));
    drive.pass(SOON);
    // It waits for the list. Its shorter watch sorts before the place that the pass has reached.
    drive.feedList(LIST, null);
    drive.send("late", club.revocable(LIST, 1), new RecordHeader("didstream-watch", bytes("PT1M")));

    drive.feedList(LIST, revoked);
    drive.pass(SOON);
    assertThat(drive.gists()).containsExactly("early=valid", "late=valid");
    assertThat(retractionsAfter(SOON)).containsExactly("early=revoked", "late=revoked");
  }

  /** The task then leaves its watches, and turns to the waiting tokens. */
  private static void useUpTheTasksTimeSlice() {
    try {
      Thread.sleep(150);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void shouldNeitherStopNorRetractForAListThatAnyoneCouldServe() throws IOException {
    TestIssuer gone = TestIssuer.named("gone");
    List.of(club, gone).forEach(drive::feed);
    drive.feed(gone.did(), null);
    drive.feedList(LIST, club.list(LIST, REVOCATION));
    watch("a", club.revocable(LIST, 3));

    ByteArrayOutputStream emptyMembers = new ByteArrayOutputStream();
    for (int i = 0; i < 28_000; i++) {
      new GZIPOutputStream(emptyMembers).close();
    }
    TestIssuer overlong = new TestIssuer(club.did() + "x".repeat(20_000), gone.key());
    for (String forged :
        List.of(
            gone.jwt(
                "'vc':{'type':'VerifiableCredential','credentialSubject':{'encodedList':'u"
                    + Base64.getUrlEncoder().encodeToString(emptyMembers.toByteArray())
                    + "'}}"),
            overlong.list(LIST, REVOCATION, 3),
            gone.list(LIST, REVOCATION, 3))) {
      drive.feedList(LIST, forged);
      assertThat(retractionsAfter(SOON)).isEmpty();
    }
    drive.feedList(LIST, club.list(LIST, REVOCATION, 3));
    assertThat(retractionsAfter(SOON)).containsExactly("a=revoked");
  }

  private String pinnedTo(int version) {
    return club.key()
        .jwt(club.did() + "?versionId=" + version + "#key-1", json("{'iss':'%s'}", club.did()));
  }

  @Test
  void shouldRetractAPinnedTokenWhoseKeyGoesThoughItsVersionIsNotKnown() {
    drive.feed(club.did(), club.resolution("{'versionId':'1'}"));
    watch("a", pinnedTo(1));
    drive.feed(club.did(), club.resolution("{'versionId':'2'}"));
    assertThat(retractionsAfter(SOON)).isEmpty();
    drive.feed(club.did(), club.rotated().resolution("{'versionId':'3'}"));
    assertThat(retractionsAfter(SOON)).containsExactly("a=invalid_signature");
  }

  @Test
  void shouldRetractAPinnedTokenOnceTheNextVersionTakesOver() {
    drive.feed(club.did(), club.rotated().resolution("{'versionId':'2'}"));
    drive.feed(
        club.did() + "?versionId=1",
        club.resolution("{'versionId':'1','nextUpdate':'" + Fixtures.NOW.plusSeconds(60) + "'}"));
    watch("a", pinnedTo(1));
    assertThat(retractionsAfter(Duration.ofSeconds(50))).isEmpty();
    assertThat(retractionsAfter(Duration.ofSeconds(30))).containsExactly("a=key_revoked");
  }
}
