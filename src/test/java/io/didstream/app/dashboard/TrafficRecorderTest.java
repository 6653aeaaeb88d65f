package io.didstream.app.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.app.metrics.LatencyHistogram;
import io.didstream.app.metrics.PipelineMeters;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TrafficRecorderTest {
  private final SimpleMeterRegistry registry = new SimpleMeterRegistry();
  private final PipelineMeters meters = new PipelineMeters(registry);
  private final TrafficRecorder traffic = new TrafficRecorder(meters, new Redactor(false));
  private final Verifier verifier = new Verifier(VerifierSettings.defaults());
  private final TestIssuer issuer = TestIssuer.selfContained();

  private Verdict verdictOf(String token) {
    return verifier.verify(Request.of(token), key -> null, Fixtures.NOW).verdict();
  }

  private Verdict recorded(String key, Verdict verdict) {
    traffic.verdict(
        Fixtures.bytes(key),
        verdict,
        DidstreamSerdes.verdict().serializer().serialize("", verdict),
        7,
        false);
    return verdict;
  }

  private List<String> found(String filter, String value) {
    return traffic
        .search(Map.of(filter, value))
        .valueStream()
        .map(verdict -> verdict.path("key").asText())
        .toList();
  }

  @Test
  void shouldFindVerdictsByEachFilterNewestFirst() {
    Verdict good = recorded("good", verdictOf(issuer.jwt()));
    recorded("old", verdictOf(issuer.jwt("'exp':1")));
    recorded("unknown", verdictOf(TestIssuer.named("stranger").jwt()));

    assertThat(found("status", "")).containsExactly("unknown", "old", "good");
    assertThat(found("status", "invalid")).containsExactly("old");
    assertThat(found("code", "did_unresolved")).containsExactly("unknown");
    assertThat(found("issuer", issuer.did())).containsExactly("old", "good");
    assertThat(found("id", good.id())).containsExactly("good");
    assertThat(found("id", good.id().substring(1))).isEmpty();
    assertThat(found("key", "unk")).containsExactly("unknown");
    assertThat(found("key", good.signers().get(0).method())).containsExactly("old", "good");
    assertThat(found("hash", good.tokenHash().substring(7, 19).toUpperCase(Locale.ROOT)))
        .containsExactly("good");
  }

  @Test
  void shouldShowNoClaimsAndNoTokenAlsoInsideAPresentation() {
    String credential =
        issuer.signer().credential(Json.object().put("name", "Secret"), Json.object());
    Verdict verdict =
        recorded("vp", verdictOf(issuer.signer().presentation(List.of(credential), Json.object())));
    String waiting = TestIssuer.named("stranger").jwt();
    recorded("waiting", verdictOf(waiting));

    assertThat(traffic.search(Map.of()).toString())
        .contains("\"credentials\"")
        .doesNotContain("Secret", credential, waiting);
    assertThat(
            new Redactor(true)
                .of(DidstreamSerdes.verdict().serializer().serialize("", verdict))
                .toString())
        .contains("Secret");
  }

  @Test
  void shouldKeepErrorsThroughAFloodOfValidTokens() {
    Verdict good = verdictOf(issuer.jwt());
    recorded("bad", verdictOf("nonsense"));
    IntStream.range(0, 2 * RecentRecords.MAX_ITEMS).forEach(i -> recorded("later", good));
    assertThat(found("key", "bad")).hasSize(1);
  }

  @Test
  void shouldBoundTheBytesOfLargeRecords() {
    RecentRecords recent = new RecentRecords();
    byte[] large = new byte[1 << 20];
    IntStream.range(0, 100)
        .forEach(
            i ->
                recent.add(
                    new RecentRecords.Item(
                        i, "", large, large, null, null, "", List.of(), List.of()),
                    i));
    assertThat(recent.items()).hasSizeBetween(1, RecentRecords.MAX_BYTES >> 21);
  }

  @Test
  void shouldCreateNoSeriesForAnUntrustedSender() {
    int series = registry.getMeters().size();
    IntStream.range(0, 20)
        .forEach(i -> recorded("k" + i, verdictOf(TestIssuer.named("n" + i).jwt())));
    assertThat(registry.getMeters()).hasSize(series);
    assertThat(registry.get("didstream.errors").tag("code", "did_unresolved").counter().count())
        .isEqualTo(20);
  }

  @Test
  void shouldCountTheMostFrequentNamesOfTheLastMinutesOnly() {
    TopCounts counts = new TopCounts();
    for (int i = 0; i < 100_000; i++) {
      counts.count(i % 50 == 49 ? "busy" : "invented" + i);
      if (i % 10_000 == 0) {
        counts.tick();
      }
    }
    assertThat(counts.top(1)).containsExactly(Map.entry("busy", 2000L));
    assertThat(counts.top(100_000)).hasSizeLessThanOrEqualTo(TopCounts.MAX_KEYS);
    IntStream.range(0, ChartHistory.SECONDS).forEach(second -> counts.tick());
    assertThat(counts.top(1)).isEmpty();
  }

  @Test
  void shouldKeepTheLatencyOfTokensThatWaitedApart() {
    Verdict verdict = verdictOf(issuer.jwt());
    LatencyHistogram none = meters.latencies(false);
    meters.verdict(null, verdict, new byte[0], 7, false);
    meters.verdict(null, verdict, new byte[0], 7000, true);

    assertThat(meters.latencies(false).quantileSince(none, 0.99)).isBetween(5.0, 10.0);
    assertThat(meters.latencies(true).quantileSince(none, 0.01)).isBetween(5000.0, 10_000.0);
    assertThat(registry.get("didstream.verdict.latency").timer().count()).isEqualTo(2);
  }

  @Test
  void shouldChartRatesAndQuantilesOfTheLastSeconds() {
    ChartHistory history = new ChartHistory();
    double[] buckets = {10, 20};
    history.add(
        new ChartHistory.Sample(
            1000,
            Map.of("valid", 50L),
            new LatencyHistogram(buckets, new double[] {50, 50}, 50),
            new LatencyHistogram(buckets, new double[] {0, 0}, 0),
            3,
            0));
    history.add(
        new ChartHistory.Sample(
            3000,
            Map.of("valid", 150L),
            new LatencyHistogram(buckets, new double[] {50, 150}, 150),
            new LatencyHistogram(buckets, new double[] {2, 2}, 2),
            Double.NaN,
            4));
    assertThat(history.after(0))
        .singleElement()
        .hasToString(
            Fixtures.json(
                "{'time':3000,'waiting':4,'valid':50.0,'median':15.0,'p99':19.9,"
                    + "'waitedMedian':5.0,'waitedP99':9.9,'lag':null}"));
    assertThat(history.after(3000)).isEmpty();
  }

  @Test
  void shouldHaveAdviceForEveryError() throws InterruptedException {
    assertThat(
            Assets.routes().get("/assets/advice.js").handler().handle(Map.of(), new byte[0]).body())
        .asString(UTF_8)
        .contains(Arrays.stream(ErrorCode.values()).map(code -> "\n  " + code + ": '").toList());
  }

  @Test
  void shouldTakeAWholeBurstAndASampleOfAFlood() {
    RecentRecords recent = new RecentRecords();
    int taken = 0;
    for (long now = 0; now < 2_000_000_000; now += 10_000) {
      if (recent.hasRoom(now)) {
        recent.add(
            new RecentRecords.Item(
                ++taken, "", null, new byte[0], null, null, "", List.of(), List.of()),
            now);
      }
    }
    assertThat(taken).isEqualTo(RecentRecords.MAX_ITEMS + 2 * RecentRecords.SAMPLES_PER_SECOND - 1);
    assertThat(recent.items())
        .hasSize(RecentRecords.MAX_ITEMS)
        .first()
        .extracting(RecentRecords.Item::number)
        .isEqualTo((long) taken);
  }
}
