package io.didstream.topology;

import io.didstream.model.did.Lookup;
import io.didstream.verifier.lookup.Watch;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One task's watches, all on disk. Three kinds of key share the store, each a letter and numbers:
 *
 * <pre>
 *   W until offset                a watch: its issuer, dependencies and token, in order of expiry
 *   M entry state until offset    index: that watch depends on this key state or list index of the entry
 *   B entry state                 the dependency itself; a list has one such key, with the state 0
 * </pre>
 *
 * So the watches that a change affects are adjacent, and the others are never read.
 */
final class WatchStore {
  private static final byte WATCH = 'W';
  private static final byte POSITION = 'M';
  private static final byte DEPENDENCY = 'B';
  private static final int BYTES_PER_SLOT = 16 << 10;
  private static final byte[] PRESENT = new StoredBytes.Writer().toBytes();

  record StoredWatch(
      long until,
      String issuer,
      List<Watch.Dependency> dependencies,
      TokenRecord token,
      @Nullable Map<String, String> options) {
    StoredWatch withDependencies(List<Watch.Dependency> changed) {
      return new StoredWatch(until, issuer, changed, token, options);
    }

    byte[] toBytes() {
      StoredBytes.Writer out =
          new StoredBytes.Writer(token.format())
              .number(until)
              .text(issuer)
              .number(dependencies.size());
      dependencies.forEach(dependency -> write(dependency, out));
      token.writeTo(out);
      if (options != null) {
        out.number(options.size());
        options.forEach((header, value) -> out.text(header).text(value));
      }
      return out.toBytes();
    }

    static StoredWatch of(byte[] bytes) {
      StoredBytes.Reader in = new StoredBytes.Reader(bytes);
      return new StoredWatch(
          in.number(),
          in.text(),
          Stream.generate(() -> dependency(in)).limit(in.number()).toList(),
          TokenRecord.readFrom(in),
          in.hasMore() ? optionsIn(in) : null);
    }

    private static Map<String, String> optionsIn(StoredBytes.Reader in) {
      Map<String, String> options = new LinkedHashMap<>();
      for (long left = in.number(); left > 0; left--) {
        options.put(in.text(), in.text());
      }
      return options;
    }
  }

  /** A position in the index of the watches that depend on one entry. */
  record Position(long state, long until, long offset) {}

  private final KeyValueStore<byte[], byte[]> store;
  private final AtomicLong instanceSlots;
  private long slots;

  /** No watch expires before this. Seeking from here skips the tombstones of expired ones. */
  private long earliestExpiry = Long.MAX_VALUE;

  WatchStore(KeyValueStore<byte[], byte[]> store, AtomicLong instanceSlots) {
    this.store = store;
    this.instanceSlots = instanceSlots;
    try (KeyValueIterator<byte[], byte[]> all = store.range(key(WATCH), key(WATCH, -1))) {
      all.forEachRemaining(
          watch -> {
            count(slotsFor(watch.value));
            earliestExpiry = Math.min(earliestExpiry, ByteBuffer.wrap(watch.key).getLong(1));
          });
    }
  }

  static int slotsFor(byte[] stored) {
    return 1 + stored.length / BYTES_PER_SLOT;
  }

  private void count(long more) {
    slots += more;
    instanceSlots.addAndGet(more);
  }

  boolean isEmpty() {
    return slots == 0;
  }

  long earliestExpiry() {
    return earliestExpiry;
  }

  /**
   * The latest end up to this one under which a token's watch can be stored. Records of different
   * topics, and those that were made of one, can have the same offset.
   */
  long freeEnd(long until, TokenRecord token) {
    long free = until;
    while (store.get(key(WATCH, free, token.source().offset())) != null) {
      free--;
    }
    return free;
  }

  void add(StoredWatch watch, byte[] stored) {
    long offset = watch.token().source().offset();
    byte[] key = key(WATCH, watch.until(), offset);
    store.put(key, stored);
    count(slotsFor(stored));
    earliestExpiry = Math.min(earliestExpiry, watch.until());
    for (Watch.Dependency dependency : watch.dependencies()) {
      EntryId id = EntryId.of(dependency.kind(), dependency.target());
      store.put(
          key(POSITION, id.high(), id.low(), dependency.state(), watch.until(), offset), PRESENT);
      if (store.get(keyOf(id, dependency)) == null) {
        store.put(keyOf(id, dependency), write(dependency, new StoredBytes.Writer()).toBytes());
      }
    }
  }

  void remove(StoredWatch watch) {
    long offset = watch.token().source().offset();
    store.put(key(WATCH, watch.until(), offset), null);
    count(-slotsFor(watch.toBytes()));
    for (Watch.Dependency dependency : watch.dependencies()) {
      EntryId id = EntryId.of(dependency.kind(), dependency.target());
      store.put(
          key(POSITION, id.high(), id.low(), dependency.state(), watch.until(), offset), null);
    }
  }

  /** Removes one watch whose time is up, if there is one. */
  void removeOneExpired(LongPredicate hasEnded) {
    KeyValue<byte[], byte[]> first = first(key(WATCH, earliestExpiry), key(WATCH, -1));
    earliestExpiry = first == null ? Long.MAX_VALUE : ByteBuffer.wrap(first.key).getLong(1);
    if (first != null && hasEnded.test(earliestExpiry)) {
      remove(StoredWatch.of(first.value));
    }
  }

  StoredWatch watchOf(Position position) {
    return StoredWatch.of(store.get(key(WATCH, position.until(), position.offset())));
  }

  /** The first watch on an entry at or after this position, or null. */
  @Nullable Position positionFrom(EntryId id, Position from) {
    KeyValue<byte[], byte[]> first =
        first(
            key(POSITION, id.high(), id.low(), from.state(), from.until(), from.offset()),
            key(POSITION, id.high(), id.low(), -1));
    ByteBuffer key = first == null ? null : ByteBuffer.wrap(first.key, 17, 24);
    return key == null ? null : new Position(key.getLong(), key.getLong(), key.getLong());
  }

  boolean isWatched(EntryId id) {
    return first(key(DEPENDENCY, id.high(), id.low()), key(DEPENDENCY, id.high(), id.low(), -1))
        != null;
  }

  /** The next entry that is watched, or the first after null; null at the end. */
  @Nullable EntryId entryAfter(@Nullable EntryId id) {
    KeyValue<byte[], byte[]> next =
        first(
            id == null ? key(DEPENDENCY) : key(DEPENDENCY, id.high(), id.low(), -1),
            key(DEPENDENCY, -1, -1, -1));
    return next == null
        ? null
        : new EntryId(ByteBuffer.wrap(next.key).getLong(1), ByteBuffer.wrap(next.key).getLong(9));
  }

  /** The dependencies on an entry. Those that no watch has any more are deleted. */
  List<Watch.Dependency> dependenciesOf(EntryId id) {
    List<Watch.Dependency> all = new ArrayList<>();
    try (KeyValueIterator<byte[], byte[]> stored =
        store.range(
            key(DEPENDENCY, id.high(), id.low()), key(DEPENDENCY, id.high(), id.low(), -1))) {
      stored.forEachRemaining(entry -> all.add(dependency(new StoredBytes.Reader(entry.value))));
    }
    List<Watch.Dependency> used = new ArrayList<>();
    for (Watch.Dependency dependency : all) {
      Position position = positionFrom(id, new Position(groupOf(dependency), 0, 0));
      if (position != null
          && (position.state() == dependency.state() || !Lookup.isResolution(dependency.kind()))) {
        used.add(dependency);
      } else {
        store.put(keyOf(id, dependency), null);
      }
    }
    return used;
  }

  /** Frees this instance's slots. The watches go on wherever the task runs next. */
  void close() {
    count(-slots);
  }

  private @Nullable KeyValue<byte[], byte[]> first(byte[] from, byte[] to) {
    try (KeyValueIterator<byte[], byte[]> range = store.range(from, to)) {
      return range.hasNext() ? range.next() : null;
    }
  }

  private static long groupOf(Watch.Dependency dependency) {
    return Lookup.isResolution(dependency.kind()) ? dependency.state() : 0;
  }

  private static byte[] keyOf(EntryId id, Watch.Dependency dependency) {
    return key(DEPENDENCY, id.high(), id.low(), groupOf(dependency));
  }

  /** Keys are compared as unsigned bytes, so -1 sorts after every state, time and offset. */
  private static byte[] key(byte kind, long... numbers) {
    ByteBuffer key = ByteBuffer.allocate(1 + numbers.length * Long.BYTES).put(kind);
    Arrays.stream(numbers).forEach(key::putLong);
    return key.array();
  }

  private static StoredBytes.Writer write(Watch.Dependency dependency, StoredBytes.Writer out) {
    return out.text(dependency.kind())
        .text(dependency.target())
        .text(dependency.part())
        .number(dependency.state());
  }

  private static Watch.Dependency dependency(StoredBytes.Reader in) {
    return new Watch.Dependency(in.text(), in.text(), in.text(), in.number());
  }
}
