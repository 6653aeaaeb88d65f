package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.testkit.Fixtures;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;

/** Credentials under eddsa-rdfc-2022, in turns with Digital Bazaar's suite, which signs them. */
final class RdfSpeed {
  private static final int WARM_ROUNDS = 20;
  private static final int ROUNDS = 21;
  private static final int TARGET = 8;

  private RdfSpeed() {}

  static void run(Results results) throws Exception {
    compare("plain", "a credential", results);
    compare("badge", "an Open Badge", results);
  }

  private static void compare(String kind, String what, Results results) throws Exception {
    Process node =
        new ProcessBuilder("node", "testing/interop/data-integrity.bench.js", kind)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (BufferedReader answers = node.inputReader(UTF_8);
        BufferedWriter turns = node.outputWriter(UTF_8)) {
      List<byte[]> tokens =
          Fixtures.tree(lineOf(answers))
              .valueStream()
              .map(credential -> credential.toString().getBytes(UTF_8))
              .toList();
      Race.Contender verifier = VerifierSpeed.whole(key -> null, tokens);
      Callable<Double> theirs =
          () -> {
            turns.newLine();
            turns.flush();
            return Double.parseDouble(lineOf(answers));
          };
      Rounds rounds =
          new Rounds(WARM_ROUNDS, ROUNDS, List.of(theirs, () -> micros(verifier, tokens.size())));
      results.figure(what + ": Digital Bazaar's suite on Node.js", rounds.median(r -> r[0]), "us");
      results.figure(what + ": didstream", rounds.median(r -> r[1]), "us");
      results.atLeast(what + ": theirs / ours", rounds.median(r -> r[0] / r[1]), TARGET);
    } finally {
      node.destroy();
    }
  }

  /** Goes through the tokens as often as makes both turns equally long, at the target. */
  private static double micros(Race.Contender verifier, int tokens) throws Exception {
    long start = System.nanoTime();
    for (int i = 0; i < TARGET * tokens; i++) {
      if (!verifier.passes(i % tokens)) {
        throw new IllegalStateException("A credential was not valid");
      }
    }
    return (System.nanoTime() - start) / 1e3 / (TARGET * tokens);
  }

  private static String lineOf(BufferedReader answers) throws IOException {
    String line = answers.readLine();
    if (line == null) {
      throw new IllegalStateException("Digital Bazaar's suite did not run");
    }
    return line;
  }
}
