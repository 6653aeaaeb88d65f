package io.didstream.app.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjIntConsumer;

/** Counts the answers of the routes under {@code /v1/}, by path and status. */
public final class HttpMeters implements ObjIntConsumer<String> {
  private record Answer(String route, int status) {}

  private final MeterRegistry meters;
  private final Map<Answer, Counter> counters = new ConcurrentHashMap<>();

  public HttpMeters(MeterRegistry meters) {
    this.meters = meters;
  }

  @Override
  public void accept(String route, int status) {
    if (route.startsWith("/v1/")) {
      counters.computeIfAbsent(new Answer(route, status), this::register).increment();
    }
  }

  private Counter register(Answer answer) {
    return Counter.builder("didstream.http.requests")
        .description("Answers of the routes under /v1/")
        .tags("route", answer.route(), "status", Integer.toString(answer.status()))
        .register(meters);
  }
}
