package io.didstream.topology;

import static io.didstream.testkit.Fixtures.NOW;
import static io.didstream.testkit.Fixtures.base64url;
import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.model.text.Sha256;
import io.didstream.model.verdict.Verdict;
import io.didstream.testkit.Schemas;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.TokenFrom;
import io.didstream.verifier.VerifierSettings;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Records that carry a token among other things, and their way to the pass topic. */
class OwnTopicsTest {
  private static final PipelineSettings GATE =
      PipelineSettings.defaults()
          .withTokensTopics(List.of("orders", "returns"))
          .withPassTopic("checked")
          .withTokenFrom(TokenFrom.parse("header:authorization"));
  private static final Duration SOON = Duration.ofMillis(200);
  private static final Header TRACE = new RecordHeader("trace", bytes("t"));
  private static final String ORDER = "{\"order\": 1}\n";
  private final TestIssuer club = TestIssuer.named("club");

  @AutoClose private Drive drive;

  private void start(PipelineSettings settings, String... defaults) {
    VerifierSettings verifier = VerifierSettings.defaults();
    for (int i = 0; i < defaults.length; i += 2) {
      verifier = verifier.withDefault("didstream-" + defaults[i], defaults[i + 1]);
    }
    drive = new Drive(new Topology(), settings, verifier);
  }

  private Header bearer() {
    return new RecordHeader("Authorization", bytes("Bearer " + club.jwt()));
  }

  private Header signature(String key, String value) {
    String header =
        json(
            "{'alg':'EdDSA','typ':'event+jws','kid':'%s#key-1','jti':'1','exp':%s%s}",
            club.did(),
            NOW.getEpochSecond() + 600,
            key == null ? "" : json(",'key#S256':'%s'", base64url(Sha256.of(bytes(key)))));
    String jws = club.key().jws(header, bytes(value));
    return new RecordHeader("authorization", bytes(jws.replaceFirst("\\..*\\.", "..")));
  }

  private static List<String> names(TestRecord<byte[], byte[]> record) {
    return Arrays.stream(record.headers().toArray()).map(Header::key).toList();
  }

  private static String text(TestRecord<byte[], byte[]> record, String header) {
    return new String(record.headers().lastHeader(header).value(), UTF_8);
  }

  @Test
  void shouldPassASignedEventOnAsItCame() {
    start(GATE);
    drive.feed(club);
    drive.send("k", ORDER, TRACE, signature("k", ORDER));

    Verdict verdict = Schemas.verdict(drive.verdictRecords().get(0).value());
    assertThat(drive.output("checked"))
        .singleElement()
        .satisfies(
            passed -> {
              assertThat(passed.key()).isEqualTo(bytes("k"));
              assertThat(passed.value()).isEqualTo(bytes(ORDER));
              assertThat(names(passed)).hasSize(5).startsWith("trace", "authorization");
              assertThat(text(passed, "didstream-verdict-id")).isEqualTo(verdict.id());
              assertThat(text(passed, "didstream-verified-issuer")).isEqualTo(club.did());
              assertThat(text(passed, "didstream-value-signed")).isEqualTo("true");
            });
  }

  @Test
  void shouldPassNothingThatIsNotValid() {
    start(GATE);
    drive.feed(club);
    drive.send("a", ORDER + " ", signature("a", ORDER));
    drive.send("b", ORDER, signature("a", ORDER));
    drive.send("c", ORDER, bearer());
    drive.send("d", ORDER);
    drive.send(
        "e", ORDER, signature("e", ORDER), new RecordHeader("didstream-at", bytes(NOW.toString())));
    assertThat(drive.gists())
        .containsExactly(
            "a=invalid_signature",
            "b=invalid_signature",
            "c=requirement_not_met",
            "d=malformed_token",
            "e=invalid_request");
    assertThat(drive.output("checked")).isEmpty();
  }

  @Test
  void shouldPassAnUnsignedValueWithoutItsTokenOrForgedHeaders() {
    start(GATE.withUnsignedValuesPassed(true).withHeaderOptions(true));
    drive.feed(club);
    drive.send(
        "k",
        ORDER,
        bearer(),
        new RecordHeader("didstream-kind", bytes("plain")),
        new RecordHeader("dıdstream-value-signed", bytes("true")));

    TestRecord<byte[], byte[]> passed = drive.output("checked").get(0);
    assertThat(names(passed))
        .containsExactly(
            "didstream-verdict-id", "didstream-verified-issuer", "didstream-value-signed");
    assertThat(text(passed, "didstream-value-signed")).isEqualTo("false");
  }

  @Test
  void shouldPassOnATombstoneThatHasWaited() {
    start(GATE.withUnsignedValuesPassed(true));
    drive.send("k", null, bearer());
    assertThat(drive.output("checked")).isEmpty();
    drive.feed(club);
    drive.pass(SOON);
    assertThat(drive.output("checked")).singleElement().extracting(TestRecord::value).isNull();
  }

  @Test
  void shouldLeaveTheTokensHeaderOnlyOnIndeterminateVerdicts() {
    start(GATE.withUnsignedValuesPassed(true), "watch", "1h");
    drive.send("late", ORDER, TRACE, bearer());
    drive.pass(Duration.ofMinutes(1));
    assertThat(names(drive.verdictRecords().get(0))).containsExactly("trace", "Authorization");

    drive.feed(club);
    drive.send("valid", ORDER, TRACE, bearer());
    drive.send("twice", ORDER, TRACE, bearer(), bearer());
    assertThat(drive.verdictRecords())
        .extracting(OwnTopicsTest::names)
        .containsExactly(List.of("trace"), List.of("trace"));

    drive.feed(club.rotated());
    drive.pass(SOON);
    assertThat(names(drive.output(GATE.retractionsTopic()).get(0))).containsExactly("trace");
  }

  @Test
  void shouldKeepTheWatchesOfRecordsAtOneOffsetOfTwoInputs() {
    start(GATE, "watch", "5m");
    drive.feed(club);
    for (String topic : GATE.ownInputs()) {
      TestRecord<byte[], byte[]> event = new TestRecord<>(bytes(topic), bytes(ORDER));
      event.headers().add(signature(topic, ORDER));
      drive.input(topic).pipeInput(event);
    }
    drive.feed(club.rotated());
    drive.pass(SOON);
    assertThat(drive.retractions())
        .containsExactly("orders=invalid_signature", "returns=invalid_signature");
  }

  @Test
  void shouldStoreAWaitingRecordWithThePlaceOfItsToken() {
    start(GATE);
    drive.send("k", ORDER, signature("k", ORDER));
    try (KeyValueIterator<Long, byte[]> waiting =
        drive.driver.<Long, byte[]>getKeyValueStore(DidstreamTopology.WAITING_STORE).all()) {
      KeyValue<Long, byte[]> stored = waiting.next();
      assertThat(WaitingToken.of(stored.value).record().reading())
          .isEqualTo(new TokenRecord.InRecord(TokenFrom.parse("header:authorization"), false));
    }
  }

  @Test
  void shouldSpendNothingOnARecordThatThePassTopicCannotTake() {
    start(GATE.withSingleUse(true).withPassLimits(2000, true), "once", "true");
    drive.feed(club);
    drive.send("large", ORDER, signature("large", ORDER), new RecordHeader("x", new byte[2000]));
    drive.send(null, ORDER, signature(null, ORDER));
    drive.send("small", ORDER, signature("small", ORDER));
    drive.send("small", ORDER, signature("small", ORDER));
    assertThat(drive.gists())
        .containsExactly("large=overloaded", "null=overloaded", "small=replayed", "small=valid");
    assertThat(drive.output("checked")).hasSize(1);
  }
}
