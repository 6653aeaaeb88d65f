package io.didstream.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;

/** An HTTP response. */
public record Response(int status, String type, byte[] body, Map<String, List<String>> headers) {
  public static final Response NOT_JSON = text(415, "Send application/json");

  public static Response of(String type, byte[] body) {
    return new Response(200, type, body, Map.of());
  }

  public static Response json(JsonNode json) {
    return of("application/json", json.toString().getBytes(UTF_8));
  }

  public static Response text(int status, String text) {
    return new Response(
        status, "text/plain; charset=utf-8", (text + "\n").getBytes(UTF_8), Map.of());
  }

  /** Asks the client to come back in a second. */
  public static Response later(int status, String text) {
    return text(status, text).with("Retry-After", "1");
  }

  public Response withStatus(int other) {
    return new Response(other, type, body, headers);
  }

  Response with(String header, String... values) {
    return new Response(status, type, body, Map.of(header, List.of(values)));
  }
}
