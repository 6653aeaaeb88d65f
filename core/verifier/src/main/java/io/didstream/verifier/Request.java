package io.didstream.verifier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.text.Internal;
import io.didstream.model.verdict.Source;
import io.didstream.verifier.carrier.Carried;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.request.Options;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One token to verify.
 *
 * @param value the token as it came, from an untrusted sender; or the value of a whole record
 * @param headers the record's headers, from a trusted service; those named {@code didstream-} set
 *     options
 * @param source the record, if there is one
 * @param carrier the record out of which the token is taken, in the place of {@code value}
 */
public record Request(
    byte[] value,
    List<Header> headers,
    @Nullable Source source,
    @Internal @Nullable Carrier carrier) {
  private static final Limits WIDEST = new Limits(bound -> Limit.valueOf(bound.name()).maximum());

  @Internal
  public Request {
    requireNonNull(value, "A request needs a value");
    requireNonNull(headers, "A request needs a list of headers, which may be empty");
  }

  /** A token that is the whole of {@code value}. */
  public Request(byte[] value, List<Header> headers, @Nullable Source source) {
    this(value, headers, source, null);
  }

  /** One header. A name can occur more than once. */
  public record Header(String name, byte @Nullable [] value) {
    /** A header whose value is text. */
    public static Header of(String name, String value) {
      return new Header(name, value.getBytes(UTF_8));
    }
  }

  /** A whole record, as an untrusted sender wrote it. None of its headers sets an option. */
  @Internal
  public record Carrier(
      TokenFrom from, byte @Nullable [] key, byte @Nullable [] value, List<Header> headers) {}

  /** A token that came in no record. */
  public static Request of(String token, Header... headers) {
    return new Request(token.getBytes(UTF_8), List.of(headers), null);
  }

  /**
   * A record that carries a token, or is a signed event. A valid verdict covers the record's value
   * exactly if it lacks the warning {@code value_not_signed}.
   *
   * @param recordHeaders as the sender wrote them; one named {@code didstream-} is refused
   * @param options the caller's own {@code didstream-} headers
   */
  public static Request ofRecord(
      TokenFrom from,
      byte @Nullable [] key,
      byte @Nullable [] value,
      List<Header> recordHeaders,
      Header... options) {
    return new Request(
        orEmpty(value), List.of(options), null, new Carrier(from, key, value, recordHeaders));
  }

  /** A record under the settings {@code token-from} and {@code header-options}. */
  @Internal
  public static Request ofRecord(
      TokenFrom from,
      boolean headerOptions,
      byte @Nullable [] key,
      byte @Nullable [] value,
      List<Header> headers,
      @Nullable Source source) {
    if (!headerOptions) {
      return new Request(orEmpty(value), List.of(), source, new Carrier(from, key, value, headers));
    }
    if (from.equals(TokenFrom.VALUE)) {
      return new Request(orEmpty(value), headers, source);
    }
    List<Header> options = new ArrayList<>();
    List<Header> carried = new ArrayList<>();
    for (Header header : headers) {
      String name = header.name();
      boolean option =
          Options.isMeantForUs(name) || (Options.isNamedLikeOne(name) && !from.isHeader(name));
      (option ? options : carried).add(header);
    }
    return new Request(orEmpty(value), options, source, new Carrier(from, key, value, carried));
  }

  /** The token, taken out of its record anew at each call; empty if there is none. */
  @Internal
  public byte[] token() {
    return carried(WIDEST).token();
  }

  Carried carried(Limits limits) {
    return carrier == null ? new Carried.Whole(value) : carrier.from().take(carrier, limits);
  }

  private static byte[] orEmpty(byte @Nullable [] value) {
    return value == null ? new byte[0] : value;
  }
}
