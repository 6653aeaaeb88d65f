package io.didstream.app.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.verdict.Signer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The latest records of one topic, bounded by count and size. Under heavy load it only samples
 * them, since keeping every record briefly would cost 5% of the time in garbage collection.
 */
final class RecentRecords {
  static final int MAX_ITEMS = 5000;
  static final int MAX_BYTES = 12 << 20;
  static final int SAMPLES_PER_SECOND = 500;
  private static final long NANOS_PER_ITEM = 1_000_000_000 / SAMPLES_PER_SECOND;
  private static final int BYTES_PER_ITEM = 600;

  /** A record and its searchable fields. {@code number} increases across all topics. */
  record Item(
      long number,
      String id,
      byte @Nullable [] key,
      byte[] value,
      @Nullable String issuer,
      @Nullable String profile,
      String tokenHash,
      List<Signer> signers,
      List<String> codes) {
    String keyText() {
      return key == null ? "" : new String(key, UTF_8);
    }

    /** Estimates the heap used. The value counts twice, since the fields repeat parts of it. */
    private long bytes() {
      return BYTES_PER_ITEM + (key == null ? 0 : key.length) + 2L * value.length;
    }
  }

  private final Deque<Item> items = new ArrayDeque<>();
  private long bytes;

  /** The state of a token bucket: the time, in nanoseconds, at which it is full again. */
  private volatile long bucketFullAt = Long.MIN_VALUE;

  /** Whether the sampling rate allows another item at this time, in nanoseconds. */
  boolean hasRoom(long now) {
    return bucketFullAt <= now + (MAX_ITEMS - 1) * NANOS_PER_ITEM;
  }

  synchronized void add(Item item, long now) {
    bucketFullAt = Math.max(bucketFullAt, now) + NANOS_PER_ITEM;
    items.addFirst(item);
    bytes += item.bytes();
    while (items.size() > MAX_ITEMS || bytes > MAX_BYTES) {
      bytes -= items.removeLast().bytes();
    }
  }

  /** The newest first. */
  synchronized List<Item> items() {
    return new ArrayList<>(items);
  }
}
