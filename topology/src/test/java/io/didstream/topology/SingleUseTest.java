package io.didstream.topology;

import static io.didstream.testkit.Fixtures.NOW;
import static io.didstream.testkit.Fixtures.base64url;
import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static io.didstream.testkit.Fixtures.tree;
import static io.didstream.testkit.TestCertificate.named;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Sha256;
import io.didstream.signer.SigningKey;
import io.didstream.testkit.TestCertificate;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.TrustAnchors;
import io.didstream.verifier.TrustPolicy;
import io.didstream.verifier.VerifierSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SingleUseTest {
  private static final PipelineSettings ON = PipelineSettings.defaults().withSingleUse(true);
  private static final Header ONCE = header("once", "true");
  private static final Duration SOON = Duration.ofMillis(200);
  private final TestIssuer club = TestIssuer.named("club");

  @AutoClose private Drive drive;

  private static Header header(String option, String value) {
    return new RecordHeader("didstream-" + option, bytes(value));
  }

  private void start(PipelineSettings settings) {
    start(settings, VerifierSettings.defaults());
  }

  private void start(PipelineSettings settings, VerifierSettings verifier) {
    drive = new Drive(new Topology(), settings, verifier);
    drive.feed(club);
  }

  private static String claims(String jti, long seconds) {
    return "'jti':'" + jti + "','exp':" + (NOW.getEpochSecond() + seconds);
  }

  private String token(String jti) {
    return club.jwt(claims(jti, 600));
  }

  private List<byte[]> spentKeys() {
    List<byte[]> keys = new ArrayList<>();
    try (KeyValueIterator<byte[], byte[]> all =
        drive.driver.<byte[], byte[]>getKeyValueStore(DidstreamTopology.SPENT_STORE).all()) {
      all.forEachRemaining(entry -> keys.add(entry.key));
    }
    return keys.stream().filter(key -> key[0] == 'J').toList();
  }

  @Test
  void shouldLetOneTokenThroughOfAllWithOneIssuerAndJti() {
    start(ON);
    drive.send("a", token("1"), ONCE);
    drive.send("b", token("1"), ONCE);
    drive.send("c", club.jwt(claims("1", 900) + ",'sub':'another'"), ONCE);
    drive.send("d", token("2"), ONCE);
    assertThat(drive.gists()).containsExactly("a=valid", "b=replayed", "c=replayed", "d=valid");
  }

  @Test
  void shouldKeepIssuersApart() {
    start(ON);
    TestIssuer clu = TestIssuer.named("clu");
    drive.feed(clu);
    drive.send("a", token("1"), ONCE);
    drive.send("b", clu.jwt(claims("1", 600)), ONCE);
    drive.send("c", clu.jwt(claims("b1", 600)), ONCE);
    assertThat(drive.gists()).containsExactly("a=valid", "b=valid", "c=valid");
  }

  @Test
  void shouldTakeTwoSpellingsOfAnEthereumAddressForOneIssuer() {
    start(ON);
    // The key whose secret is 1, which is the curve's generator.
    SigningKey key =
        SigningKey.parse(
            json(
                "{'kty':'EC','crv':'secp256k1','x':'eb5mfvncu6xVoGKVzocLBwKb_NstzijZWfKBWxb4F5g',"
                    + "'y':'SDradyajxGVdpPv8DhEIqP0XtEimhVQZnEfQj_sQ1Lg','d':'%sE'}",
                "A".repeat(42)));
    String address = "7E5F4552091A69125d5DfCb7b8C2659029395Bdf";
    for (String spelling : List.of(address, address.toLowerCase(Locale.ROOT))) {
      String did = "did:pkh:eip155:1:0x" + spelling;
      String claims = json("{'iss':'%s',%s}", did, json(claims("1", 600)));
      drive.send("a", key.jwt(did + "#blockchainAccountId", claims), ONCE);
    }
    assertThat(drive.gists()).containsExactly("a=replayed", "a=valid");
  }

  private static TrustAnchors anchors(TestCertificate... anchors) {
    return TrustAnchors.parse(
        bytes(Stream.of(anchors).map(TestCertificate::pem).collect(Collectors.joining())));
  }

  @Test
  void shouldKeepOneNameUnderTwoAnchorsApart() {
    TestCertificate ours = TestCertificate.root("CN=Ours");
    TestCertificate theirs = TestCertificate.root("CN=Theirs");
    TrustAnchors both = anchors(ours, theirs);
    start(ON, VerifierSettings.defaults().withTrustAnchors(() -> both));
    drive.send("a", named("CN=Club").issuedBy(theirs).jwt(claims("1", 600)), ONCE);
    drive.send("b", named("CN=Club").issuedBy(ours).jwt(claims("1", 600)), ONCE);
    drive.send("c", named("CN=Club").issuedBy(ours).jwt(claims("1", 600)), ONCE);
    assertThat(drive.gists()).containsExactly("a=valid", "b=valid", "c=replayed");
  }

  @Test
  void shouldRememberATokenWhenSomethingElseVouchesForItsIssuer() {
    TestCertificate root = TestCertificate.root("CN=Root");
    TestCertificate ca = named("CN=CA").ca().issuedBy(root);
    TestCertificate signer = named("CN=Club").names("club.example").issuedBy(ca);
    TrustPolicy policy =
        TrustPolicy.parse(
            json(
                "{'profiles':{'root':{'issuers':[{'anchor':'root.pem'}]},"
                    + "'ca':{'issuers':[{'anchor':'ca.pem'}]},"
                    + "'url':{'issuers':[{'url':'https://club.example'}]}}}"),
            file -> anchors(file.equals("ca.pem") ? ca : root));
    start(ON, VerifierSettings.defaults().withTrustPolicy(() -> policy));
    drive.feed("https://club.example", "{\"keys\":[" + signer.key().publicJwk() + "]}");
    String token = signer.jwt("'iss':'https://club.example'," + claims("1", 600));
    for (String profile : List.of("root", "ca", "url")) {
      drive.send(profile, token, ONCE, header("profile", profile));
    }
    assertThat(drive.gists()).containsExactly("ca=replayed", "root=valid", "url=replayed");
  }

  @Test
  void shouldSendEachJtiToAPartitionThatNeverChanges() {
    assertThat(Stream.of("1", "2", "urn:uuid:3978344f").map(SingleUse::ownerOf))
        .containsExactly(3, 10, 6);
  }

  @Test
  void shouldHandOverEveryTokenThatAnotherTaskOwns() {
    start(ON);
    List<String> ids = IntStream.range(0, 40).mapToObj(Integer::toString).toList();
    ids.forEach(jti -> drive.send(jti, token(jti), ONCE));
    assertThat(drive.output(ON.onceTopic()))
        .extracting(record -> (int) record.key()[3])
        .isEqualTo(ids.stream().map(SingleUse::ownerOf).filter(owner -> owner != 0).toList());
    assertThat(drive.gists()).hasSize(40).allMatch(gist -> gist.endsWith("=valid"));
  }

  @Test
  void shouldSpendNothingOnATokenThatIsNotValid() {
    start(ON.withLongestWatch(Duration.ofMinutes(1)));
    drive.send("a", club.rotated().jwt(claims("1", 600)), ONCE);
    drive.send("b", token("1"), ONCE, header("nonce", "n"));
    drive.send("c", token("1"), ONCE, header("watch", "1h"));
    drive.send("d", token("1"));
    drive.send("e", token("1"), ONCE);
    assertThat(drive.gists())
        .containsExactly(
            "a=invalid_signature", "b=nonce_mismatch", "c=overloaded", "d=valid", "e=valid");
  }

  @Test
  void shouldLetOneThroughOfThoseThatWaited() {
    start(ON);
    TestIssuer late = TestIssuer.named("late");
    drive.send("a", late.jwt(claims("1", 600)), ONCE);
    drive.send("b", late.jwt(claims("1", 600)), ONCE);
    assertThat(drive.gists()).isEmpty();
    drive.feed(late);
    drive.pass(SOON);
    assertThat(drive.gists()).containsExactly("a=valid", "b=replayed");
  }

  @Test
  void shouldHandOverAWaitingTokenWhoseProfileNowAsksForSingleUse() {
    TrustPolicy[] policy = {policy(false)};
    start(ON, VerifierSettings.defaults().withTrustPolicy(() -> policy[0]));
    TestIssuer late = TestIssuer.named("late");
    drive.send("a", late.jwt(claims("1", 600)), header("profile", "login"));
    drive.send("b", late.jwt(claims("1", 600)), header("profile", "login"));
    policy[0] = policy(true);
    drive.feed(late);
    drive.pass(SOON);
    assertThat(drive.gists()).containsExactly("a=valid", "b=replayed");
  }

  private static TrustPolicy policy(boolean once) {
    return TrustPolicy.parse(
        json(
            "{'profiles':{'login':{'options':{'once':%s},'issuers':[{'method':'example'}]}}}",
            once));
  }

  @Test
  void shouldLetNoHeaderOrProfileTurnItOff() {
    start(
        ON,
        VerifierSettings.defaults()
            .withDefault("didstream-once", "true")
            .withTrustPolicy(() -> policy(false)));
    drive.send("a", token("1"), header("profile", "login"));
    drive.send("b", token("1"), header("profile", "login"), header("once", "false"));
    assertThat(drive.gists()).containsExactly("a=valid", "b=replayed");
  }

  @Test
  void shouldRequireAJtiAndANearExp() {
    start(ON);
    long exp = NOW.getEpochSecond() + 600;
    drive.send("a", club.jwt("'exp':" + exp), ONCE);
    drive.send("b", club.jwt("'jti':7,'exp':" + exp), ONCE);
    drive.send("c", club.jwt("'jti':'1'"), ONCE);
    drive.send("d", club.jwt(claims("1", 86_401)), ONCE);
    drive.send("e", club.jwt(claims("1", 86_400)), ONCE);
    assertThat(drive.gists())
        .containsExactly(
            "a=requirement_not_met",
            "b=requirement_not_met",
            "c=requirement_not_met",
            "d=requirement_not_met",
            "e=valid");
  }

  @Test
  void shouldTakeNoJtiOrExpFromADisclosure() {
    start(ON);
    long exp = NOW.getEpochSecond() + 600;
    drive.send("exp", sdJwt("'jti':'1'", "'exp'," + exp), ONCE);
    drive.send("jti", sdJwt("'exp':" + exp, "'jti','1'"), ONCE);
    drive.send("name", sdJwt(claims("1", 600), "'name','n'"), ONCE);
    assertThat(drive.gists())
        .containsExactly("exp=requirement_not_met", "jti=requirement_not_met", "name=valid");
  }

  private String sdJwt(String signed, String nameAndValue) {
    String disclosure = base64url(bytes(json("['salt'," + nameAndValue + "]")));
    String digest = base64url(Sha256.of(bytes(disclosure)));
    return club.jwt("'vct':'t','_sd':['" + digest + "']," + signed) + "~" + disclosure + "~";
  }

  @Test
  void shouldSpendOnlyThePresentationAndNotItsCredentials() {
    start(ON);
    TestIssuer holder = TestIssuer.named("holder");
    drive.feed(holder);
    String credential =
        club.jwt(
            claims("card", 600)
                + ",'vc':{'@context':['https://www.w3.org/2018/credentials/v1'],"
                + "'type':['VerifiableCredential'],'credentialSubject':{'id':'did:example:holder'}}");
    for (String key : List.of("1", "2", "2")) {
      ObjectNode claims = (ObjectNode) tree(json("{" + claims(key, 600) + "}"));
      drive.send(key, holder.signer().presentation(List.of(credential), claims), ONCE);
    }
    assertThat(drive.gists()).containsExactly("1=valid", "2=replayed", "2=valid");
  }

  @Test
  void shouldRefuseAnEvaluationTime() {
    start(ON);
    drive.send("a", token("1"), ONCE, header("at", NOW.toString()));
    assertThat(drive.gists()).containsExactly("a=invalid_request");
  }

  @Test
  void shouldBeUnsupportedWhileItIsOff() {
    start(PipelineSettings.defaults());
    drive.send("a", token("1"), ONCE);
    assertThat(drive.gists()).containsExactly("a=unsupported");
  }

  @Test
  void shouldWatchOnlyTheTokenThatWasValid() {
    start(ON);
    drive.send("a", token("1"), ONCE, header("watch", "5m"));
    drive.send("b", token("1"), ONCE, header("watch", "5m"));
    drive.feed(
        club.did(), club.document().replace("\"authentication\"", "\"capabilityInvocation\""));
    drive.pass(SOON);
    assertThat(drive.retractions()).isEmpty();
    drive.feed(club.rotated());
    drive.pass(SOON);
    assertThat(drive.retractions()).containsExactly("a=invalid_signature");
  }

  @Test
  void shouldRememberATokenThroughTheSkewAndThenDeleteIt() {
    start(ON);
    drive.send("a", token("1"), ONCE);
    drive.pass(Duration.ofSeconds(899));
    drive.send("b", token("1"), ONCE);
    assertThat(drive.gists()).containsExactly("a=valid", "b=replayed");
    assertThat(spentKeys()).hasSize(1);
    drive.pass(Duration.ofSeconds(62));
    assertThat(spentKeys()).isEmpty();
  }

  @Test
  void shouldRememberForAsLongAsARefusedTokenLasts() {
    start(ON);
    String longer = club.jwt(claims("1", 7200));
    drive.send("a", token("1"), ONCE);
    drive.send("b", longer, ONCE);
    drive.pass(Duration.ofHours(1));
    drive.send("c", longer, ONCE);
    assertThat(drive.gists()).containsExactly("a=valid", "b=replayed", "c=replayed");
  }

  @Test
  void shouldNotLetAForgottenTokenThroughWhenTheClockGoesBack() {
    start(ON);
    drive.send("a", token("1"), ONCE);
    drive.pass(Duration.ofHours(1));
    assertThat(spentKeys()).isEmpty();
    assertThat(drive.gists()).containsExactly("a=valid");
    SpentStore successor =
        new SpentStore(
            drive.driver.getKeyValueStore(DidstreamTopology.SPENT_STORE), new AtomicLong());
    assertThat(successor.mayHaveForgotten(NOW.plusSeconds(600).toEpochMilli())).isTrue();
    assertThat(successor.mayHaveForgotten(NOW.plusSeconds(601).toEpochMilli())).isFalse();
  }

  @Test
  void shouldEvictNothingFromAFullStore() {
    start(ON.withMaxSpent(1));
    drive.send("a", token("1"), ONCE);
    drive.send("b", club.jwt(claims("2", 7200)), ONCE);
    drive.send("c", token("1"), ONCE);
    drive.pass(Duration.ofHours(1));
    drive.send("d", club.jwt(claims("2", 7200)), ONCE);
    assertThat(drive.gists()).containsExactly("a=valid", "b=overloaded", "c=replayed", "d=valid");
  }

  @Test
  void shouldNotLetThroughWhatIsTooLargeToHandOver() {
    start(ON.withMaxRecordBytes(256 << 10));
    drive.send("a", token("1"), ONCE, new RecordHeader("large", new byte[256 << 10]));
    assertThat(drive.gists()).containsExactly("a=overloaded");
  }

  @Test
  void shouldPassOverAStrangeRecordOnTheOnceTopic() {
    start(ON);
    drive.input(ON.onceTopic()).pipeInput(null, bytes(token("1")));
    drive.input(ON.onceTopic()).pipeInput(bytes("test"), bytes(token("1")));
    drive.input(ON.onceTopic()).pipeInput(new byte[Integer.BYTES], new byte[0]);
    drive.send("a", token("1"), ONCE);
    assertThat(drive.gists()).containsExactly("a=valid");
  }
}
