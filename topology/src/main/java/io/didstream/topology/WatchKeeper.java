package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Verdict;
import io.didstream.topology.WatchStore.StoredWatch;
import io.didstream.verifier.lookup.Watch;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Registers one task's watches, and decides when {@link WatchScanner} checks an entry for them.
 *
 * <p>An entry is checked when a record for it arrives, and in a sweep over all watched entries,
 * which runs at the start and then periodically.
 */
final class WatchKeeper {
  private static final long SWEEP_MILLIS = 10_000;
  private static final int MAX_SCANS = 16;

  /** The pause after a sweep is at least this many times as long as the sweep took. */
  private static final int IDLE_PER_SWEEP = 20;

  private final InstanceState instance;
  private final WatchStore store;
  private final WatchScanner scanner;
  private final Set<EntryId> updated = new LinkedHashSet<>();
  private RecentUpdates.Cursor updates;

  private @Nullable EntryId swept;
  private long nextSweep;
  private long sweepNanos;
  private boolean sweepAgain;

  WatchKeeper(
      KeyValueStore<byte[], byte[]> stored,
      TaskOutput output,
      StoredKnowledge known,
      InstanceState instance,
      Consumer<List<Lookup>> sendLookups) {
    this.instance = instance;
    updates = instance.updates.cursor();
    store = new WatchStore(stored, instance.watchSlots);
    scanner = new WatchScanner(output, known, instance, store, sendLookups);
  }

  boolean isEmpty() {
    return store.isEmpty() && swept == null && !sweepAgain;
  }

  /** Starts the watch of a valid verdict, if one is asked for, and gives the verdict to publish. */
  Verdict register(Verdict verdict, @Nullable Watch watch, TokenRecord token, long now) {
    if (watch == null || watch.duration().isNegative() || watch.duration().isZero()) {
      return verdict;
    }
    PipelineSettings settings = instance.settings;
    if (watch.duration().compareTo(settings.longestWatch()) > 0) {
      return unwatchable(verdict, "limit-watch-time is " + settings.longestWatch(), token);
    }
    StoredWatch watched =
        new StoredWatch(
            store.freeEnd(now + watch.duration().toMillis(), token),
            requireNonNull(verdict.verified()).issuer(),
            watch.dependencies(),
            token,
            watch.options());
    byte[] stored = watched.toBytes();
    if (!RecordFactory.retractionFits(stored, settings)) {
      return unwatchable(verdict, "with its key and headers it is too large to keep", token);
    }
    if (instance.watchSlots.get() + WatchStore.slotsFor(stored) > settings.maxWatches()) {
      return unwatchable(
          verdict, "the limit of " + settings.maxWatches() + " watches is reached", token);
    }
    if (isEmpty()) {
      // Updates are not polled while nothing is watched. Skip the old ones, and sweep in case an
      // entry has changed since this token was verified.
      updates = instance.updates.cursor();
      sweepAgain = true;
    }
    scanner.add(watched, stored);
    return verdict;
  }

  private static Verdict unwatchable(Verdict valid, String reason, TokenRecord token) {
    return VerdictRewriter.refused(
        valid, ErrorCode.OVERLOADED, "The token passed, but cannot be watched: " + reason, token);
  }

  /** Notes the watched entries that were updated. Writes nothing, so a punctuator may call it. */
  void pollUpdates() {
    List<EntryId> latest = updates.advance();
    if (latest == null) {
      sweepAgain = true;
    } else if (!store.isEmpty()) {
      latest.stream().distinct().filter(store::isWatched).forEach(updated::add);
    }
  }

  boolean hasWork(long now) {
    return scanner.hasWork(now) || !updated.isEmpty() || isSweepDue(now) || hasExpired(now);
  }

  private boolean isSweepDue(long now) {
    return swept != null || sweepAgain || (!store.isEmpty() && now >= nextSweep);
  }

  private boolean hasExpired(long now) {
    return !store.isEmpty() && instance.lastPause().hasWatchEnded(store.earliestExpiry(), now);
  }

  /** Works until done or {@code outOfTime}. Returns whether there was any work. */
  boolean work(long now, BooleanSupplier outOfTime) {
    boolean any = hasWork(now);
    while (hasWork(now)) {
      boolean hadWatches = !store.isEmpty();
      scanner.pollRetry(now).ifPresent(updated::add);
      if (!updated.isEmpty()) {
        EntryId id = updated.iterator().next();
        updated.remove(id);
        scanner.check(id, now);
      }
      if (isSweepDue(now) && scanner.activeScans() < MAX_SCANS) {
        sweep(now);
      }
      scanner.advance(now);
      if (hasExpired(now)) {
        store.removeOneExpired(until -> instance.lastPause().hasWatchEnded(until, now));
      }
      // One last sweep deletes the dependencies that the watches left behind.
      sweepAgain |= hadWatches && store.isEmpty();
      if (outOfTime.getAsBoolean()) {
        break;
      }
    }
    return any;
  }

  private void sweep(long now) {
    long start = System.nanoTime();
    if (swept == null) {
      sweepAgain = false;
      sweepNanos = 0;
    }
    swept = store.entryAfter(swept);
    if (swept == null) {
      nextSweep =
          now + Math.max(SWEEP_MILLIS, IDLE_PER_SWEEP * TimeUnit.NANOSECONDS.toMillis(sweepNanos));
    } else if (!scanner.isPending(swept)) {
      scanner.check(swept, now);
    }
    sweepNanos += System.nanoTime() - start;
  }

  void close() {
    store.close();
  }
}
