package io.didstream.topology;

import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The tokens that wait in one task.
 *
 * <p>The changelogged store holds each token under a sequence number. An index in memory orders
 * them by deadline and by awaited entry, so that the store is read only by key; a range scan of a
 * RocksDB queue would walk over its tombstones. When a transaction aborts, Streams restores the
 * store and restarts the processor, which rebuilds the index.
 */
final class WaitingStore {
  /** What the index keeps of a stored token. */
  record Handle(
      long number, long since, long deadline, List<EntryId> awaited, int bucket, int slots) {}

  /** Links an awaited entry to a token. Kept small, since there can be a million. */
  private record Wait(EntryId id, Handle handle) {
    static final Comparator<Wait> ORDER =
        Comparator.comparingLong((Wait wait) -> wait.id().high())
            .thenComparingLong(wait -> wait.id().low())
            .thenComparingLong(wait -> wait.handle().number());
    private static final Handle FIRST = new Handle(Long.MIN_VALUE, 0, 0, List.of(), 0, 0);
    private static final Handle LAST = new Handle(Long.MAX_VALUE, 0, 0, List.of(), 0, 0);

    static Wait beforeAllFor(EntryId id) {
      return new Wait(id, FIRST);
    }

    static Wait afterAllFor(EntryId id) {
      return new Wait(id, LAST);
    }
  }

  private final KeyValueStore<Long, byte[]> store;
  private final Predicate<EntryId> isKnown;
  private final InstanceState instance;

  private final NavigableSet<Handle> byDeadline =
      new TreeSet<>(Comparator.comparingLong(Handle::deadline).thenComparingLong(Handle::number));
  private final NavigableSet<Wait> waits = new TreeSet<>(Wait.ORDER);

  /** The tokens for which an awaited entry has arrived. */
  private final NavigableSet<Handle> woken =
      new TreeSet<>(Comparator.comparingLong(Handle::number));

  private RecentUpdates.Cursor updates;
  private long nextNumber;

  /** The position of the sweep that looks up every awaited entry; null when none runs. */
  private @Nullable Wait sweep;

  private boolean sweepAgain;

  WaitingStore(
      KeyValueStore<Long, byte[]> store, Predicate<EntryId> isKnown, InstanceState instance) {
    this.store = store;
    this.isKnown = isKnown;
    this.instance = instance;
    updates = instance.updates.cursor();
    try (KeyValueIterator<Long, byte[]> stored = store.all()) {
      stored.forEachRemaining(
          entry -> {
            Handle handle = handle(entry.key, WaitingToken.of(entry.value), entry.value.length);
            instance.waitingSlots.add(handle.bucket(), handle.slots());
            index(handle);
            nextNumber = Math.max(nextNumber, entry.key + 1);
          });
    }
    sweepAgain = !isEmpty();
  }

  private static Handle handle(long number, WaitingToken token, int bytes) {
    return new Handle(
        number,
        token.since(),
        token.deadline(),
        List.copyOf(token.awaited()),
        token.bucket(),
        WaitingSlots.slotsFor(bytes, token.awaited().size()));
  }

  boolean isEmpty() {
    return byDeadline.isEmpty();
  }

  /** Stores a token and returns null, or says why it cannot wait. */
  @Nullable String admit(WaitingToken token) {
    if (isEmpty()) {
      // Updates are not polled while the store is empty. Skip the old ones, and sweep in case an
      // entry has arrived since this token was verified.
      updates = instance.updates.cursor();
      sweepAgain = true;
    }
    return put(nextNumber++, token);
  }

  /** Keeps a retried token waiting and returns null, or removes it and says why it cannot wait. */
  @Nullable String update(Handle handle, WaitingToken token) {
    if (token.awaited().equals(handle.awaited()) && token.deadline() == handle.deadline()) {
      woken.remove(handle);
      index(handle);
      return null;
    }
    remove(handle);
    return put(handle.number(), token);
  }

  private @Nullable String put(long number, WaitingToken token) {
    byte[] bytes = token.toBytes();
    if (!RecordSize.fits(instance.settings.maxRecordBytes(), bytes.length + (long) Long.BYTES)) {
      return "with its key and headers it is too large to keep";
    }
    Handle handle = handle(number, token, bytes.length);
    String full = instance.waitingSlots.tryAcquire(handle.bucket(), handle.slots());
    if (full == null) {
      index(handle);
      store.put(number, bytes);
    }
    return full;
  }

  /** Wakes the tokens whose entries have arrived, until done or {@code outOfTime}. */
  void pollUpdates(BooleanSupplier outOfTime) {
    List<EntryId> latest = updates.advance();
    if (latest == null) {
      sweepAgain = true;
    } else {
      latest.forEach(this::wake);
    }
    if (sweep == null && sweepAgain && !waits.isEmpty()) {
      sweep = waits.first();
      sweepAgain = false;
    }
    while (sweep != null && !outOfTime.getAsBoolean()) {
      EntryId id = sweep.id();
      if (isKnown.test(id)) {
        wake(id);
      }
      sweep = waits.higher(Wait.afterAllFor(id));
    }
  }

  private void wake(EntryId id) {
    Set<Wait> waiting = waits.subSet(Wait.beforeAllFor(id), Wait.afterAllFor(id));
    waiting.forEach(wait -> woken.add(wait.handle()));
    waiting.clear();
  }

  /** A token that was woken or whose deadline has passed, or null. */
  @Nullable Handle due(long now) {
    if (!woken.isEmpty()) {
      return woken.first();
    }
    return !isEmpty() && hasPassed(byDeadline.first().deadline(), now) ? byDeadline.first() : null;
  }

  /** The time for which the instance was paused does not count. */
  boolean hasPassed(long deadline, long now) {
    return deadline <= instance.lastPause().waitingTime(now);
  }

  TokenRecord read(Handle handle) {
    return WaitingToken.of(store.get(handle.number())).record();
  }

  void remove(Handle handle) {
    byDeadline.remove(handle);
    woken.remove(handle);
    handle.awaited().forEach(id -> waits.remove(new Wait(id, handle)));
    instance.waitingSlots.add(handle.bucket(), -handle.slots());
    store.put(handle.number(), null);
  }

  /** Frees this instance's slots. The tokens go on waiting wherever the task runs next. */
  void close() {
    byDeadline.forEach(handle -> instance.waitingSlots.add(handle.bucket(), -handle.slots()));
    woken.clear();
    byDeadline.clear();
  }

  private void index(Handle handle) {
    byDeadline.add(handle);
    handle.awaited().forEach(id -> waits.add(new Wait(id, handle)));
  }
}
