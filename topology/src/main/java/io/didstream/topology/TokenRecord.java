package io.didstream.topology;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.didstream.model.verdict.Source;
import io.didstream.verifier.Request;
import io.didstream.verifier.TokenFrom;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * A record with all that a stored token cannot get from the context or the settings later.
 *
 * @param handedTo the partition to which it was sent for single use, or -1
 */
record TokenRecord(
    byte @Nullable [] key,
    byte @Nullable [] value,
    Headers headers,
    Source source,
    Reading reading,
    int handedTo) {

  /** How the record becomes a request. */
  sealed interface Reading {}

  /** By the settings under which it came. */
  record InRecord(TokenFrom from, boolean headerOptions) implements Reading {
    static final InRecord DEFAULT = new InRecord(TokenFrom.VALUE, true);
  }

  /** An application's function has made the request. */
  record Given(Request request) implements Reading {}

  TokenRecord(
      byte @Nullable [] key,
      byte @Nullable [] value,
      Headers headers,
      Source source,
      Reading reading) {
    this(key, value, headers, source, reading, -1);
  }

  TokenRecord handedTo(int partition) {
    return new TokenRecord(key, value, headers, source, reading, partition);
  }

  Request request() {
    if (reading instanceof InRecord in) {
      List<Request.Header> all = new ArrayList<>();
      for (Header header : headers) {
        all.add(new Request.Header(header.key(), header.value()));
      }
      return Request.ofRecord(in.from(), in.headerOptions(), key, value, all, source);
    }
    return ((Given) reading).request();
  }

  Headers headersWithoutToken() {
    TokenFrom from = tokenFrom();
    if (from.header() == null) {
      return headers;
    }
    Headers others = new RecordHeaders();
    for (Header header : headers) {
      if (!from.isHeader(header.key())) {
        others.add(header);
      }
    }
    return others;
  }

  private TokenFrom tokenFrom() {
    if (reading instanceof InRecord in) {
      return in.from();
    }
    Request.Carrier carrier = request().carrier();
    return carrier == null ? TokenFrom.VALUE : carrier.from();
  }

  /** The oldest format that can hold it, so that defaults allow a rolling upgrade. */
  byte format() {
    return reading.equals(InRecord.DEFAULT) && handedTo < 0 ? StoredBytes.FIRST : StoredBytes.LAST;
  }

  /** Format 1 has source, key, headers and value. Format 2 adds the reading and the hand-over. */
  void writeTo(StoredBytes.Writer out) {
    write(source, out).bytes(key).headers(headers);
    if (out.format() == StoredBytes.FIRST) {
      out.bytes(requireNonNullElse(value, new byte[0]));
      return;
    }
    out.bytes(value).number(handedTo).flag(reading instanceof Given);
    if (reading instanceof InRecord in) {
      out.text(in.from().toString()).flag(in.headerOptions());
    } else {
      write(request(), out);
    }
  }

  static TokenRecord readFrom(StoredBytes.Reader in) {
    Source source = sourceIn(in);
    byte[] key = in.bytes();
    Headers headers = in.headers();
    byte[] value = in.bytes();
    if (in.format() == StoredBytes.FIRST) {
      return new TokenRecord(key, value, headers, source, InRecord.DEFAULT);
    }
    int handedTo = (int) in.number();
    Reading reading =
        in.flag() ? new Given(requestIn(in)) : new InRecord(TokenFrom.parse(in.text()), in.flag());
    return new TokenRecord(key, value, headers, source, reading, handedTo);
  }

  private static void write(Request request, StoredBytes.Writer out) {
    write(request.headers(), out.bytes(request.value()));
    Source source = request.source();
    out.flag(source != null);
    if (source != null) {
      write(source, out);
    }
    Request.Carrier carrier = request.carrier();
    out.flag(carrier != null);
    if (carrier != null) {
      out.text(carrier.from().toString()).bytes(carrier.key()).bytes(carrier.value());
      write(carrier.headers(), out);
    }
  }

  private static Request requestIn(StoredBytes.Reader in) {
    return new Request(
        requireNonNull(in.bytes()),
        headersIn(in),
        in.flag() ? sourceIn(in) : null,
        in.flag()
            ? new Request.Carrier(TokenFrom.parse(in.text()), in.bytes(), in.bytes(), headersIn(in))
            : null);
  }

  private static StoredBytes.Writer write(Source source, StoredBytes.Writer out) {
    return out.text(source.topic()).number(source.partition()).number(source.offset());
  }

  private static Source sourceIn(StoredBytes.Reader in) {
    return new Source(in.text(), (int) in.number(), in.number());
  }

  private static void write(List<Request.Header> headers, StoredBytes.Writer out) {
    out.number(headers.size());
    headers.forEach(header -> out.text(header.name()).bytes(header.value()));
  }

  private static List<Request.Header> headersIn(StoredBytes.Reader in) {
    List<Request.Header> headers = new ArrayList<>();
    for (long left = in.number(); left > 0; left--) {
      headers.add(new Request.Header(in.text(), in.bytes()));
    }
    return headers;
  }
}
