package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/** {@code ./didstream verify --requests} beside libraries from npm, each held to one core. */
final class CommandSpeed {
  private static final int TOKENS = 1_000_000;
  private static final int FEW = 20_000;

  private CommandSpeed() {}

  static void run(Results results) throws Exception {
    Path folder = Files.createTempDirectory("didstream-bench");
    try {
      for (String algorithm : Bench.ALGORITHMS) {
        compare(algorithm, folder, results);
      }
    } finally {
      Utils.delete(folder.toFile());
    }
  }

  private static void compare(String algorithm, Path folder, Results results) throws Exception {
    Corpus corpus = Corpus.ofBusyIssuers(algorithm);
    List<byte[]> tokens = corpus.credentials(0, TOKENS);
    Path documents =
        Files.write(
            folder.resolve("documents"),
            IntStream.range(0, corpus.issuers())
                .mapToObj(i -> new String(corpus.document(i), UTF_8))
                .toList());
    Path all = requests(folder.resolve("all"), tokens);
    Path some = requests(folder.resolve("some"), tokens.subList(0, FEW));
    Path one = requests(folder.resolve("one"), tokens.subList(0, 1));
    List<String> libraries =
        algorithm.equals("ES256K") ? List.of("did-jwt-vc") : List.of("did-jwt-vc", "jose");
    List<Callable<Double>> measures = new ArrayList<>();
    measures.add(
        () -> (didstream(all, documents, TOKENS) - didstream(one, documents, 1)) / (TOKENS - 1));
    measures.add(
        () -> (didstream(some, documents, FEW) - didstream(one, documents, 1)) / (FEW - 1));
    libraries.forEach(library -> measures.add(() -> library(library, some, documents)));
    Rounds rounds = new Rounds(0, 3, measures);
    results.figure(
        algorithm + ": didstream verify --requests", rounds.median(micros -> micros[0]), "us");
    for (String library : libraries) {
      int which = 2 + libraries.indexOf(library);
      results.figure(algorithm + ": " + library, rounds.median(micros -> micros[which]), "us");
      results.atLeast(
          algorithm + ": " + library + " / didstream",
          rounds.median(micros -> micros[which] / micros[0]),
          !library.equals("jose") ? 40 : algorithm.equals("EdDSA") ? 4.5 : 3);
    }
    results.figure(
        algorithm + ": didstream on only 20,000, with the compiler still at work",
        rounds.median(micros -> micros[1]),
        "us");
    results.atMost(
        algorithm + ": for each of 20,000 / for each of a million",
        rounds.median(micros -> micros[1] / micros[0]),
        3);
  }

  private static Path requests(Path file, List<byte[]> tokens) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      for (int i = 0; i < tokens.size(); i++) {
        out.write(
            "{\"key\":\"" + i + "\",\"value\":\"" + new String(tokens.get(i), UTF_8) + "\"}\n");
      }
    }
    return file;
  }

  /** Microseconds for the whole process. */
  private static double didstream(Path requests, Path documents, int count) throws Exception {
    Path verdicts = requests.resolveSibling("verdicts");
    Files.deleteIfExists(verdicts);
    long start = System.nanoTime();
    runOnOneCore(
        verdicts,
        "./didstream",
        "verify",
        "--offline",
        "--requests",
        requests.toString(),
        "--resolutions",
        documents.toString());
    double micros = (System.nanoTime() - start) / 1e3;
    try (Stream<String> lines = Files.lines(verdicts)) {
      if (lines.filter(line -> line.contains("\"status\":\"valid\"")).count() != count) {
        throw new IllegalStateException("Not every token was valid");
      }
    }
    return micros;
  }

  private static double library(String name, Path requests, Path documents) throws Exception {
    Path answer = requests.resolveSibling("answer");
    runOnOneCore(
        answer,
        "node",
        "testing/interop/jwt.bench.js",
        name,
        requests.toString(),
        documents.toString());
    return Double.parseDouble(Files.readString(answer));
  }

  private static void runOnOneCore(Path output, String... command) throws Exception {
    List<String> pinned =
        Stream.concat(Stream.of("taskset", "--cpu-list", "0"), Stream.of(command)).toList();
    if (new ProcessBuilder(pinned)
            .redirectOutput(output.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start()
            .waitFor()
        != 0) {
      throw new IllegalStateException(String.join(" ", command) + " failed");
    }
  }
}
