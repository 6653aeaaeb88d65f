package io.didstream.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;

/**
 * Measures that take turns. As in a {@link Race}, a ratio is taken within a round, and the median
 * is reported.
 */
final class Rounds {
  private final List<double[]> rounds = new ArrayList<>();

  Rounds(List<double[]> measured) {
    rounds.addAll(measured);
  }

  Rounds(int warm, int counted, List<Callable<Double>> measures) throws Exception {
    for (int round = -warm; round < counted; round++) {
      double[] values = new double[measures.size()];
      for (int turn = 0; turn < values.length; turn++) {
        // Every other round runs backwards, so that none always follows the same one.
        int which = round % 2 == 0 ? turn : values.length - 1 - turn;
        values[which] = measures.get(which).call();
      }
      if (round >= 0) {
        rounds.add(values);
      }
    }
  }

  double median(ToDoubleFunction<double[]> figure) {
    double[] sorted = rounds.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
