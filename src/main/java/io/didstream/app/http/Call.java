package io.didstream.app.http;

import java.util.List;
import java.util.Locale;

/**
 * A request that has passed the access filter and has arrived whole.
 *
 * @param query the URL's query as it was sent; empty if there is none
 */
public record Call(String query, List<Header> headers, byte[] body) {
  /** One header, with its name in lower case. Each character of the value stands for one byte. */
  public record Header(String name, String value) {}

  /** A route that asks for this is safe from CSRF: a form on another site cannot send the type. */
  public boolean isJson() {
    return headers.stream()
        .filter(header -> header.name().equals("content-type"))
        .limit(1)
        .anyMatch(header -> header.value().toLowerCase(Locale.ROOT).startsWith("application/json"));
  }
}
