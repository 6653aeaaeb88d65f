package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.Source;
import io.didstream.verifier.Request;
import io.didstream.verifier.VerifierSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/**
 * The pipeline through real topics, beside its ceiling {@code 1 / (1/copy + 1/verify)}, and its
 * latency at half of that load.
 */
final class StreamSpeed {
  private static final int TOKENS = 250_000;
  private static final Duration VERIFYING = Duration.ofSeconds(2);

  private StreamSpeed() {}

  static void run(Results results) throws Exception {
    List<Corpus> corpora = Bench.ALGORITHMS.stream().map(Corpus::ofBusyIssuers).toList();
    try (Rig rig = new Rig();
        Lane copy = new Lane(rig, "copy");
        Lane pipeline = new Lane(rig, "pipeline")) {
      corpora.forEach(pipeline::feed);
      copy.copy();
      pipeline.didstream();
      int warm = 4;
      for (Corpus corpus : corpora) {
        String algorithm = corpus.key(0).algorithm();
        List<byte[]> tokens = corpus.credentials(0, TOKENS);
        List<byte[]> twice = Stream.concat(tokens.stream(), tokens.stream()).toList();
        Race.Contender verifier = VerifierSpeed.whole(corpus.knowledge(), tokens);
        Rounds rounds =
            new Rounds(
                warm,
                5,
                List.of(
                    () -> copy.rate(twice),
                    () -> pipeline.rate(tokens),
                    () -> onAllCores(verifier, TOKENS)));
        warm = 2;
        double rate = report(algorithm, rounds, results);
        Latency.measure(rig, pipeline.topics, tokens, rate / 2, algorithm, results);
      }
    }
  }

  /** SD-JWT VCs with a key binding. No cache remembers a holder from one round to the next. */
  static void wallets(Results results) throws Exception {
    Workload workload = requireNonNull(Workload.all().get("sd-jwt")).get();
    List<Lane.Event> events = new ArrayList<>();
    List<Request> requests = new ArrayList<>();
    for (Workload.Sample sample :
        IntStream.range(0, Integer.getInteger("tokens", 80_000))
            .parallel()
            .mapToObj(workload.samples())
            .toList()) {
      byte[] token = sample.token().getBytes(UTF_8);
      List<Header> headers = new ArrayList<>();
      List<Request.Header> options = new ArrayList<>();
      sample
          .headers()
          .forEach(
              (name, value) -> {
                headers.add(new RecordHeader(name, value.getBytes(UTF_8)));
                options.add(Request.Header.of(name, value));
              });
      events.add(new Lane.Event(token, headers));
      requests.add(new Request(token, options, new Source("didstream.tokens", 0, 0)));
    }
    List<Lane.Event> thrice = Stream.of(events, events, events).flatMap(List::stream).toList();
    Race.Contender verifier =
        VerifierSpeed.whole(VerifierSettings.defaults(), workload.knowledge(), requests::get);
    List<String> dids = List.copyOf(workload.documents().keySet());
    try (Rig rig = new Rig();
        Lane copy = new Lane(rig, "copy");
        Lane pipeline = new Lane(rig, "pipeline")) {
      pipeline.feed(
          dids.size(),
          dids::get,
          i -> requireNonNull(workload.documents().get(dids.get(i))).getBytes(UTF_8));
      copy.copy();
      pipeline.didstream();
      report(
          "wallets",
          new Rounds(
              3,
              Integer.getInteger("rounds", 5),
              List.of(
                  () -> copy.rateOf(thrice),
                  () -> pipeline.rateOf(events),
                  () -> onAllCores(verifier, events.size()))),
          results);
    }
  }

  /** Each round has the rates of the copy, the pipeline and the verifier. Gives the pipeline's. */
  private static double report(String name, Rounds rounds, Results results) {
    ToDoubleFunction<double[]> ceiling = rates -> 1 / (1 / rates[0] + 1 / rates[2]);
    double rate = rounds.median(rates -> rates[1]);
    results.figure(name + ": an exactly-once copy", rounds.median(rates -> rates[0]), "a second");
    results.figure(
        name + ": the verifier on all cores", rounds.median(rates -> rates[2]), "a second");
    results.figure(name + ": the ceiling", rounds.median(ceiling), "a second");
    results.figure(name + ": the pipeline", rate, "a second");
    results.atLeast(
        name + ": pipeline / ceiling",
        rounds.median(rates -> rates[1] / ceiling.applyAsDouble(rates)),
        0.85);
    return rate;
  }

  static double onAllCores(Race.Contender verifier, int tokens) throws Exception {
    int cores = Runtime.getRuntime().availableProcessors();
    AtomicInteger firsts = new AtomicInteger();
    Callable<Double> oneCore =
        () -> {
          int first = firsts.getAndAdd(tokens / cores + 37);
          long start = System.nanoTime();
          int done = 0;
          while (System.nanoTime() - start < VERIFYING.toNanos()) {
            if (!verifier.passes((first + done++) % tokens)) {
              throw new IllegalStateException("A credential was not valid");
            }
          }
          return done * 1e9 / (System.nanoTime() - start);
        };
    ExecutorService threads = Executors.newFixedThreadPool(cores);
    double rate = 0;
    for (Future<Double> share : threads.invokeAll(Collections.nCopies(cores, oneCore))) {
      rate += share.get();
    }
    threads.shutdown();
    return rate;
  }
}
