package io.didstream.app.metrics;

import static java.util.Objects.requireNonNull;

import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Format;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.WarningCode;
import io.didstream.topology.PipelineListener;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.distribution.HistogramSnapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Counts what the pipeline writes. Each series starts at 0, so that rate() sees its first rise. */
public final class PipelineMeters implements PipelineListener {
  private static final Duration[] BUCKETS =
      LongStream.of(
              2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 30_000, 60_000, 300_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final Map<Status, Map<@Nullable Format, Counter>> verdicts = new EnumMap<>(Status.class);
  private final Map<String, Counter> errors = new HashMap<>();
  private final Map<String, Counter> warnings = new HashMap<>();
  private final Map<String, Counter> lookups = new HashMap<>();
  private final Counter retractions;
  private final Timer latency;
  private final Timer latencyWithoutWait;
  private final Timer latencyWithWait;

  public PipelineMeters(MeterRegistry meters) {
    List<@Nullable Format> formats = new ArrayList<>(List.of(Format.values()));
    formats.add(null);
    for (Status status : Status.values()) {
      Map<@Nullable Format, Counter> byFormat = new HashMap<>();
      for (Format format : formats) {
        String[] tags = {
          "status", status.toString(), "format", Objects.toString(format, "unknown")
        };
        byFormat.put(format, counter(meters, "verdicts", "Verdicts", tags));
      }
      verdicts.put(status, byFormat);
    }
    for (ErrorCode code : ErrorCode.values()) {
      String[] tags = {"code", code.toString(), "status", code.status().toString()};
      errors.put(code.toString(), counter(meters, "errors", "Verdicts with this error", tags));
    }
    for (WarningCode warning : WarningCode.values()) {
      String code = warning.toString();
      warnings.put(code, counter(meters, "warnings", "Verdicts with this warning", "code", code));
    }
    for (String kind : List.of(Lookup.DID, Lookup.HTTPS_ISSUER, Lookup.STATUS_LIST)) {
      lookups.put(kind, counter(meters, "lookups", "Documents and lists asked for", "kind", kind));
    }
    retractions = counter(meters, "retractions", "Retractions");
    latency = timer(meters, "verdict.latency");
    // A label on the first timer would split the series that users' queries already read.
    latencyWithoutWait = timer(meters, "verdict.latency.by.wait", "waited", "false");
    latencyWithWait = timer(meters, "verdict.latency.by.wait", "waited", "true");
  }

  private static Timer timer(MeterRegistry meters, String name, String... tags) {
    return Timer.builder("didstream." + name)
        .description("From a token's arrival to its verdict, before the commit")
        .serviceLevelObjectives(BUCKETS)
        .tags(tags)
        .register(meters);
  }

  private static Counter counter(MeterRegistry meters, String name, String help, String... tags) {
    return Counter.builder("didstream." + name).description(help).tags(tags).register(meters);
  }

  @Override
  public void verdict(
      byte @Nullable [] key, Verdict verdict, byte[] value, long millis, boolean waited) {
    requireNonNull(requireNonNull(verdicts.get(verdict.status())).get(verdict.format()))
        .increment();
    count(verdict.errors(), errors);
    count(verdict.warnings(), warnings);
    latency.record(Math.max(0, millis), TimeUnit.MILLISECONDS);
    latency(waited).record(Math.max(0, millis), TimeUnit.MILLISECONDS);
  }

  private Timer latency(boolean waited) {
    return waited ? latencyWithWait : latencyWithoutWait;
  }

  private static void count(List<Problem> problems, Map<String, Counter> counters) {
    if (!problems.isEmpty()) {
      problems.stream()
          .map(Problem::code)
          .distinct()
          .flatMap(code -> Stream.ofNullable(counters.get(code)))
          .forEach(Counter::increment);
    }
  }

  @Override
  public void retraction(byte @Nullable [] key, Retraction retraction, byte[] value) {
    retractions.increment();
  }

  @Override
  public void lookup(Lookup lookup) {
    requireNonNull(lookups.get(lookup.kind())).increment();
  }

  public long verdicts(Status status) {
    return (long)
        requireNonNull(verdicts.get(status)).values().stream().mapToDouble(Counter::count).sum();
  }

  public long retractions() {
    return (long) retractions.count();
  }

  /** Of the tokens that waited for a document or list, or of all others. */
  public LatencyHistogram latencies(boolean waited) {
    HistogramSnapshot snapshot = latency(waited).takeSnapshot();
    CountAtBucket[] buckets = snapshot.histogramCounts();
    return new LatencyHistogram(
        Arrays.stream(buckets)
            .mapToDouble(bucket -> bucket.bucket(TimeUnit.MILLISECONDS))
            .toArray(),
        Arrays.stream(buckets).mapToDouble(CountAtBucket::count).toArray(),
        snapshot.count());
  }
}
