package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.io.Closeable;
import java.lang.management.ManagementFactory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serializer;

/**
 * Whole tokens of each {@link Workload}, over the native library's check of their signatures. The
 * two take turns on the same batch, and CPU time counts, so other load on the machine matters
 * little.
 */
final class TrafficSpeed {
  static final int BATCH = 4000;
  private static final int WARM_TOKENS = Integer.getInteger("warm", 60_000);

  /** The compiler needs as long for cheap tokens as for costly ones. */
  private static final double WARM_MICROS = 150.0 * WARM_TOKENS;

  private static final int ROUNDS = Integer.getInteger("rounds", 9);

  /** What is measured. */
  interface Subject extends Closeable {
    /** Microseconds of CPU time for all these tokens. Throws unless each is valid. */
    double micros(List<Workload.Sample> samples) throws Exception;
  }

  private TrafficSpeed() {}

  static void run(Results results) throws Exception {
    for (Supplier<Workload> chosen : chosen()) {
      Workload workload = chosen.get();
      try (Subject command = new VerifyProcess(workload)) {
        results.atMost(
            "  didstream / native", ratio(workload, command, results), workload.target());
      }
    }
  }

  /** For a profiler. It leaves out the requests' file and the collector, so it has no targets. */
  static void inProcess(Results results) throws Exception {
    for (Supplier<Workload> chosen : chosen()) {
      Workload workload = chosen.get();
      results.figure("  didstream / native", ratio(workload, new InProcess(workload), results), "");
    }
  }

  private static List<Supplier<Workload>> chosen() {
    Map<String, Supplier<Workload>> all = Workload.all();
    List<String> names =
        List.of(System.getProperty("workloads", String.join(",", all.keySet())).split(","));
    if (!all.keySet().containsAll(names)) {
      throw new IllegalArgumentException("The workloads are " + all.keySet());
    }
    return names.stream().map(name -> requireNonNull(all.get(name))).toList();
  }

  private static double ratio(Workload workload, Subject subject, Results results)
      throws Exception {
    // Every stored DID signs once first, since that takes another path than its later tokens.
    int next = 0;
    int least = workload.documents().size() + WARM_TOKENS;
    for (double spent = 0; next < least || spent < WARM_MICROS; next += BATCH) {
      spent += subject.micros(batch(workload, next));
    }
    List<double[]> times = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++, next += BATCH) {
      List<Workload.Sample> samples = batch(workload, next);
      List<Callable<Boolean>> checks = new ArrayList<>();
      for (Workload.Sample sample : samples) {
        for (Workload.Signed signed : sample.signatures()) {
          checks.add(signed.key().nativeCheck(signed.jws()));
        }
      }
      // Half before and half after, since the machine's speed drifts.
      int half = checks.size() / 2;
      double before = threadMicros(checks.subList(0, half));
      double whole = subject.micros(samples);
      double after = threadMicros(checks.subList(half, checks.size()));
      times.add(new double[] {whole / BATCH, (before + after) / BATCH});
    }
    Rounds rounds = new Rounds(times);
    results.figure(workload.title(), rounds.median(micros -> micros[0]), "us");
    results.figure("  their signatures, natively", rounds.median(micros -> micros[1]), "us");
    return rounds.median(micros -> micros[0] / micros[1]);
  }

  static List<Workload.Sample> batch(Workload workload, int from) {
    return IntStream.range(from, from + BATCH).parallel().mapToObj(workload.samples()).toList();
  }

  static double threadMicros(List<Callable<Boolean>> checks) throws Exception {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    for (Callable<Boolean> check : checks) {
      if (!check.call()) {
        throw new IllegalStateException("A token was not valid");
      }
    }
    return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e3;
  }

  /** A verifier on this thread, from a token's bytes to its verdict's. */
  static final class InProcess implements Subject {
    private final Verifier verifier = new Verifier(VerifierSettings.defaults());
    private final Serializer<Verdict> serializer = DidstreamSerdes.verdict().serializer();
    private final Knowledge known;

    InProcess(Workload workload) {
      known = workload.knowledge();
    }

    @Override
    public double micros(List<Workload.Sample> samples) throws Exception {
      return threadMicros(samples.stream().map(this::check).toList());
    }

    private Callable<Boolean> check(Workload.Sample sample) {
      List<Request.Header> headers = new ArrayList<>();
      sample.headers().forEach((name, value) -> headers.add(Request.Header.of(name, value)));
      Request request =
          new Request(
              sample.token().getBytes(UTF_8), headers, new Source("didstream.tokens", 0, 0));
      return () -> isValid(request);
    }

    private boolean isValid(Request request) {
      Instant now = Instant.ofEpochMilli(System.currentTimeMillis());
      Verdict verdict = verifier.verify(request, known, now).verdict();
      return serializer.serialize("", verdict).length > 0 && verdict.status() == Status.VALID;
    }

    @Override
    public void close() {}
  }
}
