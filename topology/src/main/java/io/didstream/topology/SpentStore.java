package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.text.Sha256;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The single-use tokens that one task has let through. Two kinds of key share the store:
 *
 * <pre>
 *   J hash   an issuer and a jti: the token's exp, and when the entry may be deleted
 *   H        the horizon: the latest exp of any entry that was deleted
 * </pre>
 *
 * The horizon makes a deletion safe whatever the clocks say and however the skew is set later: a
 * token that might have been forgotten is known to have expired. A sweep finds what to delete,
 * since an index by time would double the writes for each token.
 */
final class SpentStore {
  private static final byte SPENT = 'J';
  private static final byte[] HORIZON = {'H'};
  private static final byte[] FIRST = {SPENT};
  private static final int HASH_BYTES = 16;
  private static final long SWEEP_MILLIS = 10_000;

  /** The pause after a sweep is at least this many times as long as the sweep took. */
  private static final int IDLE_PER_SWEEP = 10;

  private record Entry(long exp, long keepUntil) {
    static Entry of(byte[] stored) {
      StoredBytes.Reader in = new StoredBytes.Reader(stored);
      return new Entry(in.number(), in.number());
    }

    byte[] toBytes() {
      return new StoredBytes.Writer().number(exp).number(keepUntil).toBytes();
    }
  }

  private final KeyValueStore<byte[], byte[]> store;
  private final AtomicLong instanceEntries;
  private long entries;
  private long horizon;

  /** No entry may be deleted before this. */
  private long earliestDeletion = Long.MAX_VALUE;

  /** Where the sweep goes on; null when none runs. */
  private byte @Nullable [] sweep;

  private long nextSweep;
  private long sweepNanos;

  SpentStore(KeyValueStore<byte[], byte[]> store, AtomicLong instanceEntries) {
    this.store = store;
    this.instanceEntries = instanceEntries;
    byte[] stored = store.get(HORIZON);
    horizon = stored == null ? Long.MIN_VALUE : new StoredBytes.Reader(stored).number();
    try (KeyValueIterator<byte[], byte[]> all = store.range(FIRST, null)) {
      all.forEachRemaining(
          entry -> {
            count(1);
            earliestDeletion = Math.min(earliestDeletion, Entry.of(entry.value).keepUntil());
          });
    }
  }

  /** The length keeps one issuer's jti from posing as the end of another's name. */
  static byte[] keyOf(String issuer, String jti) {
    byte[] hash = Sha256.of((issuer.length() + ":" + issuer + jti).getBytes(UTF_8));
    byte[] key = Arrays.copyOf(FIRST, 1 + HASH_BYTES);
    System.arraycopy(hash, 0, key, 1, HASH_BYTES);
    return key;
  }

  boolean isEmpty() {
    return entries == 0;
  }

  boolean mayHaveForgotten(long exp) {
    return exp <= horizon;
  }

  /**
   * Whether the key is spent. If so, it is remembered for as long as this token lasts too, so that
   * a token which was refused does not become valid later.
   */
  boolean isSpent(byte[] key, long exp, long keepUntil) {
    byte[] stored = store.get(key);
    if (stored != null && Entry.of(stored).exp() < exp) {
      store.put(key, new Entry(exp, keepUntil).toBytes());
    }
    return stored != null;
  }

  /** Adds a key that is not spent. */
  void spend(byte[] key, long exp, long keepUntil) {
    store.put(key, new Entry(exp, keepUntil).toBytes());
    count(1);
    earliestDeletion = Math.min(earliestDeletion, keepUntil);
  }

  boolean hasWork(long now) {
    return sweep != null || (now >= earliestDeletion && now >= nextSweep);
  }

  /** Deletes expired entries until done or {@code outOfTime}. Returns whether there was work. */
  boolean work(long now, BooleanSupplier outOfTime) {
    if (!hasWork(now)) {
      return false;
    }
    long start = System.nanoTime();
    if (sweep == null) {
      sweep = FIRST;
      sweepNanos = 0;
      earliestDeletion = Long.MAX_VALUE;
    }
    long latestExp = horizon;
    try (KeyValueIterator<byte[], byte[]> rest = store.range(sweep, null)) {
      while (rest.hasNext() && !outOfTime.getAsBoolean()) {
        KeyValue<byte[], byte[]> next = rest.next();
        Entry entry = Entry.of(next.value);
        if (entry.keepUntil() <= now) {
          latestExp = Math.max(latestExp, entry.exp());
          store.put(next.key, null);
          count(-1);
        } else {
          earliestDeletion = Math.min(earliestDeletion, entry.keepUntil());
        }
      }
      sweep = rest.hasNext() ? rest.next().key : null;
    }
    if (latestExp > horizon) {
      horizon = latestExp;
      store.put(HORIZON, new StoredBytes.Writer().number(horizon).toBytes());
    }
    sweepNanos += System.nanoTime() - start;
    nextSweep =
        now + Math.max(SWEEP_MILLIS, IDLE_PER_SWEEP * TimeUnit.NANOSECONDS.toMillis(sweepNanos));
    return true;
  }

  private void count(long more) {
    entries += more;
    instanceEntries.addAndGet(more);
  }

  /** Frees this instance's share of the limit. The entries go on wherever the task runs next. */
  void close() {
    count(-entries);
  }
}
