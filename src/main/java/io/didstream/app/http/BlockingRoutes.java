package io.didstream.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.didstream.model.text.Text;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Runs the handlers that may block on a few threads of their own, which no probe needs. */
final class BlockingRoutes implements AutoCloseable {
  private static final int THREADS = 4;
  private static final int QUEUE = 120;

  private final ExecutorService threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(QUEUE),
          task -> new Thread(task, "didstream-http-page"));

  AsyncRoute adapt(Route route) {
    return new AsyncRoute(
        route.cost(),
        route.maxBodyBytes(),
        call -> {
          try {
            return CompletableFuture.supplyAsync(() -> handle(route, call), threads);
          } catch (RejectedExecutionException full) {
            return completedFuture(
                Response.later(429, "The server is busy; try again in a moment"));
          }
        });
  }

  private static Response handle(Route route, Call call) {
    if (route.maxBodyBytes() > 0 && !call.isJson()) {
      return Response.NOT_JSON;
    }
    Map<String, String> parameters = new HashMap<>();
    try {
      for (String pair : call.query().split("&", -1)) {
        String[] parts = pair.split("=", 2);
        parameters.put(
            parts[0], parts.length == 1 ? "" : Text.trim(URLDecoder.decode(parts[1], UTF_8)));
      }
    } catch (IllegalArgumentException e) {
      return Response.text(400, "The URL has a % that two hexadecimal digits do not follow");
    }
    try {
      return route.handler().handle(parameters, call.body());
    } catch (InterruptedException closing) {
      return Response.text(503, "didstream is stopping");
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
