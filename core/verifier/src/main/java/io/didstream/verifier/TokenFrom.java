package io.didstream.verifier;

import io.didstream.model.text.Internal;
import io.didstream.model.text.Text;
import io.didstream.verifier.carrier.Carried;
import io.didstream.verifier.carrier.HeaderValue;
import io.didstream.verifier.carrier.JsonPointer;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.request.Options;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where in a record its token is: the value, a header, or a place in a JSON value. */
public final class TokenFrom {
  /** The token is the record's whole value. */
  public static final TokenFrom VALUE = new TokenFrom("value", null, null);

  private static final String HEADER = "header:";
  private static final String JSON = "json:";

  private final String text;
  private final @Nullable String header;
  private final @Nullable JsonPointer pointer;

  private TokenFrom(String text, @Nullable String header, @Nullable JsonPointer pointer) {
    this.text = text;
    this.header = header;
    this.pointer = pointer;
  }

  /**
   * Reads {@code value}, {@code header:NAME} or {@code json:POINTER}.
   *
   * @throws IllegalArgumentException with the reason, for any other text
   */
  public static TokenFrom parse(String text) {
    if (text.equals(VALUE.text)) {
      return VALUE;
    }
    if (text.startsWith(HEADER)) {
      return new TokenFrom(text, headerName(text.substring(HEADER.length())), null);
    }
    if (text.startsWith(JSON)) {
      return new TokenFrom(text, null, JsonPointer.parse(text.substring(JSON.length())));
    }
    throw new IllegalArgumentException(
        "it must be value, header:NAME or json:POINTER, such as header:authorization or"
            + " json:/auth/token");
  }

  private static String headerName(String name) {
    if (name.isEmpty() || !name.equals(Text.trim(name))) {
      throw new IllegalArgumentException(
          "a name must follow header:, with no space around it, as in header:authorization");
    }
    if (Options.isMeantForUs(name)) {
      throw new IllegalArgumentException(
          "headers that start with didstream- are options, so the token's needs another name");
    }
    return name;
  }

  /** The name of the header that holds the token, or null. It matches in any case. */
  @Internal
  public @Nullable String header() {
    return header;
  }

  /** Whether a header of this name holds the token. Proxies change the case of HTTP's headers. */
  @Internal
  public boolean isHeader(String name) {
    return name.equalsIgnoreCase(header);
  }

  /** Takes the token out of a record. */
  Carried take(Request.Carrier record, Limits limits) {
    byte[] value = record.value();
    try {
      if (header != null) {
        List<byte @Nullable []> found = new ArrayList<>(1);
        for (Request.Header each : record.headers()) {
          if (isHeader(each.name())) {
            found.add(each.value());
          }
        }
        byte[] token = HeaderValue.tokenIn(header, found);
        return HeaderValue.isDetachedJws(token)
            ? new Carried.Signature(token, record.key(), value)
            : new Carried.Beside(token);
      }
      return pointer != null
          ? new Carried.Beside(pointer.tokenIn(value, limits))
          : new Carried.Whole(value == null ? new byte[0] : value);
    } catch (Refusal refusal) {
      return new Carried.Absent(refusal);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TokenFrom from && text.equals(from.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  /** The text that {@link #parse} reads. */
  @Override
  public String toString() {
    return text;
  }
}
