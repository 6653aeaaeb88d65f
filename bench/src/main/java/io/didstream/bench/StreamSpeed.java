package io.didstream.bench;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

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
        ToDoubleFunction<double[]> ceiling = rates -> 1 / (1 / rates[0] + 1 / rates[2]);
        double rate = rounds.median(rates -> rates[1]);
        results.figure(
            algorithm + ": an exactly-once copy", rounds.median(rates -> rates[0]), "a second");
        results.figure(
            algorithm + ": the verifier on all cores",
            rounds.median(rates -> rates[2]),
            "a second");
        results.figure(algorithm + ": the ceiling", rounds.median(ceiling), "a second");
        results.figure(algorithm + ": the pipeline", rate, "a second");
        results.atLeast(
            algorithm + ": pipeline / ceiling",
            rounds.median(rates -> rates[1] / ceiling.applyAsDouble(rates)),
            0.85);
        Latency.measure(rig, pipeline.topics, tokens, rate / 2, algorithm, results);
      }
    }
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
