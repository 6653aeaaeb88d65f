package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code POST /v1/verify} under wrk, beside a fixed answer and the verifier alone. */
final class HttpSpeed {
  private static final int TOKENS = 20_000;
  private static final Pattern RATE = Pattern.compile("Requests/sec: +([\\d.]+)");

  /** Sends each line of a file in turn. */
  private static final String SCRIPT =
      """
      local requests, sent = {}, 0
      function init(args)
        for token in io.lines(args[1]) do
          requests[#requests + 1] = wrk.format("POST", nil, nil, token)
        end
      end
      function request()
        sent = sent + 1
        return requests[sent % #requests + 1]
      end
      """;

  private HttpSpeed() {}

  static void run(Results results) throws Exception {
    String algorithm = Bench.ALGORITHMS.get(0);
    Corpus corpus = Corpus.ofBusyIssuers(algorithm);
    List<byte[]> tokens = corpus.credentials(0, TOKENS);
    Race.Contender verifier = VerifierSpeed.whole(corpus.knowledge(), tokens);
    try (Rig rig = new Rig();
        Lane lane = new Lane(rig, "http")) {
      Files.writeString(rig.folder().resolve("wrk.lua"), SCRIPT);
      Files.write(
          rig.folder().resolve("tokens"),
          tokens.stream().map(token -> new String(token, UTF_8)).toList());
      lane.feed(corpus);
      URI empty = fixedAnswer(rig);
      URI product = lane.didstream();
      // Its JIT compiler shares the cores with the load, and needs this long.
      wrk(rig, product, 15);
      Rounds rounds =
          new Rounds(
              2,
              5,
              List.of(
                  () -> wrk(rig, empty, 2),
                  () -> wrk(rig, product, 2),
                  () -> StreamSpeed.onAllCores(verifier, TOKENS)));
      ToDoubleFunction<double[]> ceiling = rates -> 1 / (1 / rates[0] + 1 / rates[2]);
      double rate = rounds.median(rates -> rates[1]);
      results.figure("empty: a fixed answer", rounds.median(rates -> rates[0]), "a second");
      results.figure(
          "verify: " + algorithm + " on all cores", rounds.median(rates -> rates[2]), "a second");
      results.figure("POST /v1/verify", rate, "a second");
      results.atLeast(
          "its share of the ceiling",
          rounds.median(rates -> rates[1] / ceiling.applyAsDouble(rates)),
          0.7);

      PacedCalls calls = new PacedCalls(product, tokens, rate / 2);
      calls.millis(Duration.ofSeconds(3));
      double[] sorted = calls.millis(Duration.ofSeconds(10));
      double median = sorted[sorted.length / 2];
      double tail = sorted[sorted.length * 99 / 100];
      results.figure("at half that rate: the median", median, "ms");
      results.figure("the 99th percentile", tail, "ms");
      results.atMost("the 99th percentile / the median", tail / median, 10);
    }
  }

  private static URI fixedAnswer(Rig rig) throws IOException, InterruptedException {
    int port = Rig.freePort();
    List<String> command =
        List.of(
            Jdk.tool("java"),
            "-XX:+UseParallelGC",
            "-Xmx512m",
            "-cp",
            System.getProperty("java.class.path"),
            FixedAnswer.class.getName(),
            Integer.toString(port));
    return Rig.awaitReady(rig.start(command, ""), port);
  }

  /** Requests a second, on 64 connections. Every answer must be 200. */
  private static double wrk(Rig rig, URI home, int seconds) throws IOException {
    Process wrk =
        new ProcessBuilder(
                "wrk",
                "--threads=1",
                "--connections=64",
                "--timeout=30s",
                "--duration=" + seconds + "s",
                "--script=wrk.lua",
                home.resolve("v1/verify").toString(),
                "--",
                "tokens")
            .directory(rig.folder().toFile())
            .redirectErrorStream(true)
            .start();
    String report = new String(wrk.getInputStream().readAllBytes(), UTF_8);
    Matcher rate = RATE.matcher(report);
    if (!rate.find() || report.contains("Non-2xx") || report.contains("Socket errors")) {
      throw new IllegalStateException("wrk reports: " + report);
    }
    return Double.parseDouble(rate.group(1));
  }
}
