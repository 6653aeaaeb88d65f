package io.didstream.app.http;

import java.util.Map;
import java.util.function.Function;

/**
 * The handler of one path, with its limits. It may block.
 *
 * @param cost what a request takes from the client's rate limit, where 1 is a cheap request
 * @param maxBodyBytes 0 for a GET; any other value makes the route a POST of JSON
 */
public record Route(int cost, int maxBodyBytes, Handler handler) {
  /** Answers a request's query and body. */
  public interface Handler {
    Response handle(Map<String, String> query, byte[] body) throws InterruptedException;
  }

  public static Route get(int cost, Function<Map<String, String>, Response> handler) {
    return new Route(cost, 0, (query, body) -> handler.apply(query));
  }
}
