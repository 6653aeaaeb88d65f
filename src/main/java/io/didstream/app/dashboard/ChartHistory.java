package io.didstream.app.dashboard;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.app.metrics.LatencyHistogram;
import io.didstream.model.text.Json;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/** The points of the charts, one for each second. */
final class ChartHistory {
  static final int SECONDS = 15 * 60;

  /** Rates and latencies are taken over this many seconds, since verdicts come in bursts. */
  private static final int SMOOTHING_SECONDS = 5;

  /** The counters at one moment; {@code time} is in epoch milliseconds. */
  record Sample(
      long time,
      Map<String, Long> counts,
      LatencyHistogram withoutWait,
      LatencyHistogram withWait,
      double lag,
      long waiting) {}

  private final Deque<Sample> latest = new ArrayDeque<>();
  private final Deque<ObjectNode> points = new ArrayDeque<>();

  synchronized void add(Sample now) {
    Sample before = latest.size() < SMOOTHING_SECONDS ? latest.peekFirst() : latest.pollFirst();
    latest.addLast(now);
    if (before == null || now.time() <= before.time()) {
      return;
    }
    ObjectNode point = Json.object().put("time", now.time()).put("waiting", now.waiting());
    long millis = now.time() - before.time();
    for (Map.Entry<String, Long> count : now.counts().entrySet()) {
      long rise = count.getValue() - before.counts().getOrDefault(count.getKey(), 0L);
      put(point, count.getKey(), rise * 1000.0 / millis);
    }
    put(point, "median", now.withoutWait().quantileSince(before.withoutWait(), 0.5));
    put(point, "p99", now.withoutWait().quantileSince(before.withoutWait(), 0.99));
    put(point, "waitedMedian", now.withWait().quantileSince(before.withWait(), 0.5));
    put(point, "waitedP99", now.withWait().quantileSince(before.withWait(), 0.99));
    put(point, "lag", now.lag());
    points.addLast(point);
    if (points.size() > SECONDS) {
      points.removeFirst();
    }
  }

  /** Puts a number rounded to one decimal, or null for NaN, which JSON cannot express. */
  static ObjectNode put(ObjectNode json, String name, double value) {
    return Double.isNaN(value) ? json.putNull(name) : json.put(name, Math.round(value * 10) / 10.0);
  }

  synchronized List<ObjectNode> after(long time) {
    return points.stream().filter(point -> point.path("time").asLong() > time).toList();
  }
}
