package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.text.Internal;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Checks sizes before sending, since an oversized record fails its transaction at every retry. */
@Internal
public final class RecordSize {
  /** An upper bound on a batch's header plus a record's own fields. */
  private static final int OVERHEAD = 256;

  private static final int OVERHEAD_PER_HEADER = 10;

  private RecordSize() {}

  public static boolean fits(int limit, long contentBytes) {
    return contentBytes + OVERHEAD <= limit;
  }

  public static long of(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }

  public static long of(Headers headers) {
    long size = 0;
    for (Header header : headers) {
      size += header.key().getBytes(UTF_8).length + of(header.value()) + OVERHEAD_PER_HEADER;
    }
    return size;
  }
}
