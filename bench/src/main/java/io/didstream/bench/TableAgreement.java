package io.didstream.bench;

import static java.util.Objects.requireNonNull;

import io.didstream.testkit.signatures.Comparison;
import io.didstream.verifier.crypto.Crypto;
import io.didstream.verifier.crypto.ReadyKey;
import io.didstream.verifier.crypto.tables.Tables;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.Octets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Compares tables with the native libraries and BouncyCastle, on 1,000,000 seeded inputs a curve.
 */
final class TableAgreement {
  private static final int INPUTS = 1_000_000;
  private static final int ROUNDS_AT_ONCE = 50;

  private record Round(Comparison comparison, Tables.Counts counts) {}

  private TableAgreement() {}

  static void run(Results results) {
    if (new Crypto(true).describe().contains("BouncyCastle")) {
      throw new IllegalStateException("A native library does not load here");
    }
    DecodingAgreement.run(results);
    for (String name : Bench.ALGORITHMS) {
      Algorithm algorithm = requireNonNull(Algorithm.named(name));
      List<Round> rounds = new ArrayList<>();
      while (sum(rounds, round -> round.comparison().inputs()) < INPUTS) {
        rounds.addAll(
            IntStream.range(rounds.size(), rounds.size() + ROUNDS_AT_ONCE)
                .parallel()
                .mapToObj(seed -> compare(algorithm, seed))
                .toList());
      }
      rounds.stream()
          .flatMap(round -> round.comparison().disagreements().stream())
          .limit(10)
          .forEach(System.out::println);
      results.figure(name + ": inputs", sum(rounds, round -> round.comparison().inputs()), "");
      results.figure(name + ": valid ones", sum(rounds, round -> round.comparison().valid()), "");
      results.figure(name + ": tables built", sum(rounds, round -> round.counts().built()), "");
      results.atLeast(
          name + ": decided by a table",
          sum(rounds, round -> round.counts().withTable()),
          0.8 * INPUTS);
      results.figure(
          name + ": doublings and infinities, left to the library",
          sum(rounds, round -> round.counts().withLibrary()),
          "");
      results.atMost(
          name + ": disagreements",
          sum(rounds, round -> round.comparison().disagreements().size()),
          0);
    }
  }

  private static Round compare(Algorithm algorithm, int seed) {
    Tables tables = new Tables(48 << 20, 1);
    Map<String, Comparison.Checker> checkers =
        Map.of(
            "tables", checker(new Crypto(true, tables), algorithm),
            "native", checker(new Crypto(true), algorithm),
            "BouncyCastle", checker(new Crypto(false), algorithm));
    return new Round(Comparison.of(algorithm.toString(), seed, checkers), tables.counts());
  }

  private static Comparison.Checker checker(Crypto crypto, Algorithm algorithm) {
    return key -> {
      ReadyKey ready =
          crypto.prepare(new KeyMaterial.Point(algorithm.keyType(), new Octets(key))).ready();
      return (input, signature) -> ready.verifies(algorithm, input, signature);
    };
  }

  private static double sum(List<Round> rounds, ToDoubleFunction<Round> count) {
    return rounds.stream().mapToDouble(count).sum();
  }
}
