package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * The encoding of a task's stored values: a format version, then 8-byte numbers and length-prefixed
 * bytes (-1 for null). A reader ignores trailing fields that it does not know.
 */
final class StoredBytes {
  static final byte FIRST = 1;

  /** Only a {@link TokenRecord} differs from the first format. */
  static final byte LAST = 2;

  private StoredBytes() {}

  static final class Writer {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream(1024);
    private final byte format;

    Writer() {
      this(FIRST);
    }

    Writer(byte format) {
      this.format = format;
      out.write(format);
    }

    byte format() {
      return format;
    }

    Writer flag(boolean flag) {
      out.write(flag ? 1 : 0);
      return this;
    }

    Writer number(long number) {
      out.writeBytes(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
      return this;
    }

    Writer bytes(byte @Nullable [] bytes) {
      out.writeBytes(
          ByteBuffer.allocate(Integer.BYTES).putInt(bytes == null ? -1 : bytes.length).array());
      out.writeBytes(bytes == null ? new byte[0] : bytes);
      return this;
    }

    Writer text(String text) {
      return bytes(text.getBytes(UTF_8));
    }

    Writer headers(Headers headers) {
      Header[] all = headers.toArray();
      number(all.length);
      for (Header header : all) {
        text(header.key()).bytes(header.value());
      }
      return this;
    }

    byte[] toBytes() {
      return out.toByteArray();
    }
  }

  static final class Reader {
    private final ByteBuffer in;

    Reader(byte[] bytes) {
      in = ByteBuffer.wrap(bytes);
      if (in.get() < FIRST || format() > LAST) {
        throw new IllegalStateException(
            "A store was written by a later version, in format " + bytes[0]);
      }
    }

    byte format() {
      return in.get(0);
    }

    boolean flag() {
      return in.get() != 0;
    }

    boolean hasMore() {
      return in.hasRemaining();
    }

    long number() {
      return in.getLong();
    }

    byte @Nullable [] bytes() {
      int length = in.getInt();
      if (length < 0) {
        return null;
      }
      byte[] bytes = new byte[length];
      in.get(bytes);
      return bytes;
    }

    Headers headers() {
      Headers headers = new RecordHeaders();
      for (long left = number(); left > 0; left--) {
        headers.add(text(), bytes());
      }
      return headers;
    }

    String text() {
      return new String(requireNonNull(bytes()), UTF_8);
    }
  }
}
