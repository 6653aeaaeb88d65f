package io.didstream.topology;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.didstream.model.did.Freshness;
import io.didstream.model.text.Sha256;
import io.didstream.verifier.ResolutionRecord;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A global store, of resolutions or of status lists. It holds bytes and parses nothing, since an
 * exception in the global thread would stop the application at every start.
 *
 * <p>A key is an {@link EntryId} and a byte: 0 for a user's entry, 1 for a resolver's, 2 for the
 * mark that a user's tombstone leaves, and 3 for the time of a user's entry. An entry's value is
 * the format version, the SHA-256 of the record's value, its freshness header after that header's
 * length, and the record's value. Longer keys are those of the {@link NameIndex}.
 *
 * <p>Reads go through a cache, since all threads read RocksDB under one lock. It cannot keep a
 * stale entry: a reader loads under the cache's lock for that key, and the writer invalidates after
 * it has written, which waits for any load that may have read the old value.
 */
final class EntryStore {
  private static final byte FORMAT = 1;
  private static final int HASH_SIZE = 32;
  private static final byte SUPPLIED = 0;
  private static final byte FETCHED = 1;
  private static final byte DELETED = 2;
  private static final byte FED_AT = 3;
  private static final int CACHE_BYTES = 32 << 20;
  private static final int BYTES_PER_ENTRY = 256;

  private final ReadOnlyKeyValueStore<byte[], byte[]> store;
  private final Cache<EntryId, ResolutionRecord> cache;

  private record Stored(String hash, byte[] value, @Nullable Freshness freshness)
      implements ResolutionRecord {}

  EntryStore(ReadOnlyKeyValueStore<byte[], byte[]> store, Cache<EntryId, ResolutionRecord> cache) {
    this.store = store;
    this.cache = cache;
  }

  static Cache<EntryId, ResolutionRecord> newCache() {
    return Caffeine.newBuilder()
        .maximumWeight(CACHE_BYTES)
        .weigher((EntryId id, ResolutionRecord record) -> BYTES_PER_ENTRY + record.value().length)
        .executor(Runnable::run)
        .build();
  }

  /** Only for the global thread, whose store can be written. */
  void put(EntryId id, boolean fetched, byte @Nullable [] value, byte[] freshness, long time) {
    KeyValueStore<byte[], byte[]> store = (KeyValueStore<byte[], byte[]>) this.store;
    if (!fetched) {
      store.put(
          key(id, FED_AT),
          value == null || time <= 0 ? null : new StoredBytes.Writer().number(time).toBytes());
    }
    if (value == null && !fetched) {
      // Delete the fetched entry too, or it would take the place of the deleted one.
      store.put(key(id, FETCHED), null);
      store.put(key(id, DELETED), new byte[] {FORMAT});
    } else if (value != null && isDeleted(id)) {
      store.put(key(id, DELETED), null);
    }
    store.put(
        key(id, fetched ? FETCHED : SUPPLIED),
        value == null
            ? null
            : ByteBuffer.allocate(1 + HASH_SIZE + Integer.BYTES + freshness.length + value.length)
                .put(FORMAT)
                .put(Sha256.of(value))
                .putInt(freshness.length)
                .put(freshness)
                .put(value)
                .array());
    cache.invalidate(id);
  }

  /** Whether a user's tombstone deleted the entry. A resolver's tombstone only evicts it. */
  boolean isDeleted(EntryId id) {
    return store.get(key(id, DELETED)) != null;
  }

  @Nullable Instant fedAt(EntryId id) {
    byte[] stored = store.get(key(id, FED_AT));
    return stored == null ? null : Instant.ofEpochMilli(new StoredBytes.Reader(stored).number());
  }

  @Nullable ResolutionRecord find(EntryId id) {
    return cache.get(id, this::load);
  }

  private @Nullable ResolutionRecord load(EntryId id) {
    byte[] stored = store.get(key(id, SUPPLIED));
    if (stored == null) {
      stored = store.get(key(id, FETCHED));
    }
    if (stored == null) {
      return null;
    }
    if (stored[0] != FORMAT) {
      throw new IllegalStateException(
          "A global store was written by a later version, in format " + stored[0]);
    }
    int start = 1 + HASH_SIZE + Integer.BYTES;
    int end = start + ByteBuffer.wrap(stored).getInt(1 + HASH_SIZE);
    return new Stored(
        Sha256.label(Arrays.copyOfRange(stored, 1, 1 + HASH_SIZE)),
        Arrays.copyOfRange(stored, end, stored.length),
        start == end ? null : Freshness.read(Arrays.copyOfRange(stored, start, end)));
  }

  private static byte[] key(EntryId id, byte kind) {
    return ByteBuffer.allocate(17).putLong(id.high()).putLong(id.low()).put(kind).array();
  }
}
