package io.didstream.topology;

import static io.didstream.testkit.Fixtures.NOW;
import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.topology.OperatorDrive.TEXT;
import static io.didstream.topology.OperatorDrive.collect;
import static io.didstream.topology.OperatorDrive.gists;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.Topics;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.Request;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StreamVerifierTest {
  private static final Request.Header WATCH = Request.Header.of("didstream-watch", "PT1H");
  private static final Request.Header ONCE = Request.Header.of("didstream-once", "true");
  private static final Instant THEN = Instant.parse("2020-01-01T00:00:00Z");
  private static final String KNOWN = TestIssuer.selfContained().jwt();
  private final TestIssuer club = TestIssuer.named("club");

  @AutoClose private OperatorDrive app = new OperatorDrive(PipelineSettings.defaults(), Map.of());

  private static Verdict verdictOf(Record<String, WithVerdict<String>> record) {
    return record.value().verdict();
  }

  private static Headers traced() {
    return new RecordHeaders().add("traceparent", bytes("00-1"));
  }

  /** Throws a checked exception that is not declared, as code in Kotlin does. */
  @SuppressWarnings("unchecked")
  private static <E extends Exception> void throwUndeclared(Exception checked) throws E {
    throw (E) checked;
  }

  private void send(String key, String value) {
    app.input("orders").pipeInput(new TestRecord<>(key, value, traced(), THEN));
  }

  @Test
  void shouldGiveEachRecordBackAsItCameWhetherItWaitedOrNot() {
    var out = collect(app.verify("buyer", app.stream("orders")));
    app.start();
    String token = club.jwt();
    send("waits", token);
    send(null, token);
    send("overtakes", KNOWN);
    assertThat(app.driver.producedTopicNames()).contains(Topics.DEFAULT.lookups());
    app.feed(club);

    assertThat(gists(out)).containsExactly("overtakes=valid", "waits=valid", "null=valid");
    assertThat(out).extracting(each -> each.value().value()).containsExactly(KNOWN, token, token);
    assertThat(out).extracting(Record::headers).containsOnly(traced());
    assertThat(out).extracting(Record::timestamp).containsOnly(THEN.toEpochMilli());
    assertThat(verdictOf(out.get(1)).source()).isEqualTo(new Source("orders", 0, 0));
  }

  @Test
  void shouldKeepANullValueThroughAWait() {
    var out =
        collect(
            app.didstream.verify(
                "buyer", app.stream("orders"), TEXT, TEXT, order -> Request.of(order.key())));
    app.start();
    send(club.jwt(), null);
    app.driver.advanceWallClockTime(Duration.ofSeconds(31));
    assertThat(out).singleElement().satisfies(each -> assertThat(each.value().value()).isNull());
    assertThat(gists(out).get(0)).endsWith("=did_unresolved");
  }

  @Test
  void shouldGiveAVerdictWhereTheFunctionFindsNoToken() {
    var out =
        collect(
            app.didstream.verify(
                "buyer",
                app.stream("orders"),
                TEXT,
                TEXT,
                order ->
                    order.value() == null ? null : Request.of("" + Long.valueOf(order.value()))));
    app.start();
    send("none", null);
    send("throws", "a secret");
    assertThat(gists(out)).containsExactly("none=malformed_token", "throws=malformed_token");
    assertThat(verdictOf(out.get(1)).errors().get(0).message())
        .contains("NumberFormatException")
        .doesNotContain("secret");
  }

  @Test
  void shouldGiveAVerdictWhereTheFunctionThrowsACheckedException() {
    var out =
        collect(
            app.didstream.verify(
                "buyer",
                app.stream("orders"),
                TEXT,
                TEXT,
                order -> {
                  throwUndeclared(new IOException());
                  return null;
                }));
    app.start();
    send("ann", "no JSON");
    assertThat(gists(out)).containsExactly("ann=malformed_token");
  }

  @Test
  void shouldGiveAVerdictWhereTheFunctionMakesARequestOfANullValue() {
    Serde<byte[]> raw = Serdes.ByteArray();
    var out =
        collect(
            app.didstream.verify(
                "buyer",
                app.builder.stream("orders", Consumed.with(TEXT, raw)),
                TEXT,
                raw,
                order -> new Request(order.value(), List.of(), null)));
    app.start();
    send("tombstone", null);
    assertThat(gists(out)).containsExactly("tombstone=malformed_token");
  }

  @Test
  void shouldCallARecordOverloadedThatIsTooLargeToWait() {
    var out =
        collect(
            app.didstream.verify(
                "buyer", app.stream("orders"), TEXT, TEXT, order -> Request.of(order.key())));
    app.start();
    String large = "x".repeat(1 << 20);
    send(club.jwt(), large);
    send(KNOWN, large);
    assertThat(gists(out))
        .extracting(gist -> gist.substring(gist.indexOf('=')))
        .containsExactly("=overloaded", "=valid");
    assertThat(out).allMatch(each -> large.equals(each.value().value()));
  }

  @Test
  void shouldJoinAfterAWaitWithoutRepartitioning() {
    var out =
        collect(
            app.verify("buyer", app.stream("orders"))
                .join(
                    app.builder.table("carts", Consumed.with(TEXT, TEXT)),
                    (order, cart) -> cart + " " + order.verdict().status()));
    app.start();
    app.input("carts").pipeInput("ann", "apples");
    send("ann", club.jwt());
    app.feed(club);
    assertThat(out).extracting(Record::value).containsExactly("apples valid");
    assertThat(app.topology.describe().subtopologies()).hasSize(1);
  }

  @Test
  void shouldKeepIdsApartBetweenUsesAndCopiesOfOneRecord() {
    KStream<String, String> copies =
        app.stream("orders").flatMapValues(each -> List.of(each, each));
    var first = collect(app.verify("first", copies));
    var second = collect(app.verify("second", copies));
    app.start();
    send("a", KNOWN);
    send("b", club.jwt());
    app.feed(club);
    Set<String> ids = new HashSet<>();
    first.forEach(each -> ids.add(verdictOf(each).id()));
    second.forEach(each -> ids.add(verdictOf(each).id()));
    assertThat(ids).hasSize(8);
    assertThat(verdictOf(first.get(1)).id()).startsWith("shop:first:1:orders:0:0:");
  }

  @Test
  void shouldChainUsesAfterARepartitionUnderOptimization() {
    app = new OperatorDrive(PipelineSettings.defaults(), Map.of("topology.optimization", "all"));
    TestIssuer bank = TestIssuer.named("bank");
    String payment = bank.jwt();
    KStream<String, String> rekeyed =
        app.stream("orders")
            .selectKey((key, value) -> "by " + key)
            .repartition(Repartitioned.with(TEXT, TEXT).withName("buyers"))
            .selectKey((key, value) -> key + "!");
    var paid = app.verify("payment", app.verify("buyer", rekeyed).mapValues(each -> payment));
    var out = collect(paid);
    var counts =
        collect(
            paid.mapValues(each -> "" + each.verdict().status())
                .groupByKey(Grouped.with(TEXT, TEXT))
                .count()
                .toStream());
    rekeyed.groupByKey(Grouped.with(TEXT, TEXT)).count();
    app.start();
    send("ann", club.jwt());
    send("bob", club.jwt());
    app.feed(club);
    assertThat(out).isEmpty();
    app.feed(bank);

    assertThat(gists(out)).containsExactly("by ann!=valid", "by bob!=valid");
    assertThat(counts).extracting(Record::value).containsExactly(1L, 1L);
    assertThat(out).extracting(each -> verdictOf(each).id()).doesNotHaveDuplicates();
    assertThat(verdictOf(out.get(1)).source())
        .isEqualTo(new Source("shop-buyers-repartition", 0, 1));
  }

  @Test
  void shouldRetractAWatchedVerdictUnderItsKeyAndId() {
    var verified = app.verify("buyer", app.stream("orders"), WATCH);
    var out = collect(verified);
    var retractions = collect(app.didstream.retractions(verified));
    app.start();
    app.feed(club);
    send("ann", club.jwt());
    app.feed(club.rotated());
    assertThat(retractions)
        .singleElement()
        .satisfies(
            retraction -> {
              assertThat(retraction.key()).isEqualTo("ann");
              assertThat(retraction.headers()).isEqualTo(traced());
              assertThat(retraction.value().id()).isEqualTo(verdictOf(out.get(0)).id());
              assertThat(retraction.value().source()).isEqualTo(new Source("orders", 0, 0));
            });
  }

  private String singleUse(String jti, String more) {
    return club.jwt("'jti':'" + jti + "','exp':" + (NOW.getEpochSecond() + 600) + more);
  }

  @Test
  void shouldLetASingleUseTokenThroughOnceAndRetractIt() {
    app = new OperatorDrive(PipelineSettings.defaults().withSingleUse(true), Map.of());
    var verified = app.verify("buyer", app.stream("orders"), ONCE, WATCH);
    var out = collect(verified);
    var retractions = collect(app.didstream.retractions(verified));
    app.start();
    // Its owner has the number of the task that takes it, and must still be another task.
    String jti = "";
    while (SingleUse.ownerOf(jti += "x") != 0) {}
    String token = singleUse(jti, "");
    send("first", token);
    app.feed(club);
    send("again", token);
    app.feed(club.rotated());

    assertThat(gists(out)).containsExactly("first=valid", "again=replayed");
    assertThat(out).extracting(each -> each.value().value()).containsOnly(token);
    assertThat(out).extracting(Record::headers).containsOnly(traced());
    assertThat(out).extracting(Record::timestamp).containsOnly(THEN.toEpochMilli());
    assertThat(verdictOf(out.get(1)).source()).isEqualTo(new Source("orders", 0, 1));
    assertThat(retractions)
        .extracting(each -> each.key() + " " + each.value().id())
        .containsExactly("first " + verdictOf(out.get(0)).id());
    assertThat(app.driver.getKeyValueStore("didstream-buyer.spent").approximateNumEntries())
        .isZero();
  }

  @Test
  void shouldGiveASingleUseTokenBackWhoseNumberGainsDigitsInItsVerdict() {
    app = new OperatorDrive(PipelineSettings.defaults().withSingleUse(true), Map.of());
    var out = collect(app.verify("buyer", app.stream("orders"), ONCE));
    app.start();
    app.feed(club);
    // An SD-JWT's claims are written anew, with the disclosures in their places.
    send("long", singleUse("1", ",'vct':'t','n':" + "1".repeat(999) + "e9") + "~");
    assertThat(gists(out)).containsExactly("long=valid");
    assertThat(verdictOf(out.get(0)).verified().claims()).contains("1E+1007");
  }

  @Test
  void shouldNotHandOverARecordThatCouldNotComeBack() {
    app = new OperatorDrive(PipelineSettings.defaults().withSingleUse(true), Map.of());
    String token = singleUse("1", "");
    var out =
        collect(
            app.didstream.verify(
                "buyer", app.stream("orders"), TEXT, TEXT, order -> Request.of(token, ONCE)));
    app.start();
    app.feed(club);
    send("large", "x".repeat((1 << 20) - 4096));
    send("smaller", "x".repeat(800_000));
    assertThat(gists(out)).containsExactly("large=overloaded", "smaller=valid");
  }

  /** Keeps a part of each value in a header, and notes the topics that it is asked about. */
  private static final class HeaderSerde implements Serializer<String>, Deserializer<String> {
    final Set<String> topics = new HashSet<>();
    boolean broken;

    @Override
    public byte[] serialize(String topic, String data) {
      throw new UnsupportedOperationException();
    }

    @Override
    public byte[] serialize(String topic, Headers headers, String data) {
      topics.add(topic);
      headers.add("first", bytes(data.substring(0, 1)));
      return bytes(data.substring(1));
    }

    @Override
    public String deserialize(String topic, byte[] data) {
      throw new UnsupportedOperationException();
    }

    @Override
    public String deserialize(String topic, Headers headers, byte[] data) {
      if (broken) {
        throwUndeclared(new IOException("The registry is down"));
      }
      topics.add(topic);
      return (char) headers.lastHeader("first").value()[0]
          + TEXT.deserializer().deserialize("", data);
    }

    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {}

    @Override
    public void close() {}
  }

  private List<Record<String, WithVerdict<String>>> verifyWith(HeaderSerde own) {
    Serde<String> values = Serdes.serdeFrom(own, own);
    return collect(
        app.didstream.verify(
            "buyer", app.stream("orders"), TEXT, values, order -> Request.of(order.value())));
  }

  @Test
  void shouldServeASerdeThatNeedsATopicAndHeaders() {
    HeaderSerde serde = new HeaderSerde();
    var out = verifyWith(serde);
    app.start();
    String token = club.jwt();
    send("ann", token);
    app.feed(club);
    assertThat(out.get(0).value().value()).isEqualTo(token);
    assertThat(out.get(0).headers()).isEqualTo(traced());
    assertThat(serde.topics).containsExactly("shop-didstream-buyer.waiting-changelog");
  }

  @Test
  void shouldFailRatherThanLetAHandlerSkipARecordThatHasWaited() {
    app =
        new OperatorDrive(
            PipelineSettings.defaults(),
            Map.of("processing.exception.handler", LogAndContinueProcessingExceptionHandler.class));
    HeaderSerde serde = new HeaderSerde();
    verifyWith(serde);
    app.start();
    send("ann", club.jwt());
    serde.broken = true;
    assertThatThrownBy(() -> app.feed(club)).hasRootCauseMessage("The registry is down");
  }

  @Test
  void shouldNotAdvanceTheApplicationsStreamTime() {
    List<Long> times = new ArrayList<>();
    app.verify("buyer", app.stream("orders"))
        .process(
            () ->
                new Processor<String, WithVerdict<String>, Void, Void>() {
                  @Override
                  public void init(ProcessorContext<Void, Void> context) {
                    context.schedule(Duration.ofMillis(1), PunctuationType.STREAM_TIME, times::add);
                  }

                  @Override
                  public void process(Record<String, WithVerdict<String>> record) {}
                });
    app.start();
    send("ann", club.jwt());
    app.feed(club);
    assertThat(app.driver.producedTopicNames()).contains("shop-didstream-buyer.ticks");
    assertThat(times).containsExactly(THEN.toEpochMilli());
  }

  @Test
  void shouldVerifyRecordsThatAPunctuatorMakes() {
    KStream<String, String> made =
        app.stream("orders")
            .process(
                () ->
                    new Processor<String, String, String, String>() {
                      @Override
                      public void init(ProcessorContext<String, String> context) {
                        context.schedule(
                            Duration.ofSeconds(1),
                            PunctuationType.WALL_CLOCK_TIME,
                            now -> context.forward(new Record<>("made", KNOWN, now)));
                      }

                      @Override
                      public void process(Record<String, String> record) {}
                    });
    var out = collect(app.verify("buyer", made));
    app.start();
    app.driver.advanceWallClockTime(Duration.ofSeconds(1));
    app.driver.advanceWallClockTime(Duration.ofSeconds(1));
    assertThat(gists(out)).containsExactly("made=valid", "made=valid");
    assertThat(out).extracting(each -> verdictOf(each).id()).doesNotHaveDuplicates();
  }

  @Test
  void shouldKnowNoDocumentOfAnEarlierDriver() {
    var out = collect(app.verify("buyer", app.stream("orders")));
    app.start();
    app.feed(club);
    send("known", club.jwt());
    app.close();
    app.start();
    send("unknown", club.jwt());
    assertThat(gists(out)).containsExactly("known=valid");
  }
}
