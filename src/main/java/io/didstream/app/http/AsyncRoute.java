package io.didstream.app.http;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * The handler of one path that brings its own threads. It is called on a thread that serves all
 * connections, so it must return at once.
 *
 * @param cost what a request takes from the client's rate limit; 0 imposes no rate
 * @param maxBodyBytes 0 for a GET; any other value makes the route a POST
 */
public record AsyncRoute(
    int cost, int maxBodyBytes, Function<Call, CompletableFuture<Response>> handler) {
  /** A GET whose answer never changes. */
  public static AsyncRoute constant(Response response) {
    return new AsyncRoute(0, 0, call -> CompletableFuture.completedFuture(response));
  }

  public List<String> methods() {
    return maxBodyBytes == 0 ? List.of("GET", "HEAD") : List.of("POST");
  }
}
