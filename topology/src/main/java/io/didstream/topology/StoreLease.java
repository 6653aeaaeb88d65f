package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import io.didstream.topology.StoreProgress.Moment;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.jspecify.annotations.Nullable;

/**
 * The right to verify against the global stores. It lapses by itself, unless both are seen to reach
 * their high watermarks again and again. An instance starts without it.
 *
 * <p>Shortly before it lapses, the stream is paused, and its threads commit what they have done.
 * Both the thread that reads watermarks and the global thread see to that, so either may be stuck.
 * If neither could, as in a frozen process, {@link #require} stops the first record.
 */
final class StoreLease {
  private static final long LONGEST_MARGIN_MILLIS = 5000;

  private final Map<String, StoreProgress> stores = new LinkedHashMap<>();
  private final long limitMillis;
  private final long pauseAfterMillis;
  private final long lookupTimeoutMillis;
  private final LongSupplier nanoTime;
  private final LongSupplier wallClock;
  private final Consumer<Boolean> setPaused;
  private final Moment createdAt;
  private @Nullable Long pausedAt;

  /** When both stores were last current. */
  private volatile @Nullable Moment currentAt;

  private volatile Pause lastPause = Pause.NONE;
  private volatile @Nullable Exception revokedFor;

  /** {@code setPaused} is called often, also when nothing has changed. */
  StoreLease(
      PipelineSettings settings,
      LongSupplier nanoTime,
      LongSupplier wallClock,
      Consumer<Boolean> setPaused) {
    limitMillis = settings.maxStoreDelay().toMillis();
    pauseAfterMillis = limitMillis - Math.min(limitMillis / 5, LONGEST_MARGIN_MILLIS);
    lookupTimeoutMillis = settings.lookupTimeout().toMillis();
    CompactedTopic.namesIn(settings.topics())
        .forEach(topic -> stores.put(topic, new StoreProgress(limitMillis)));
    this.nanoTime = nanoTime;
    this.wallClock = wallClock;
    this.setPaused = setPaused;
    createdAt = now();
    pausedAt = createdAt.millis();
  }

  Moment now() {
    return new Moment(nanoTime.getAsLong(), wallClock.getAsLong());
  }

  /**
   * Call it before each record, with the task's time. Streams answers the exception by aborting the
   * thread's transaction and rejoining the group, so the record is read again after the pause. No
   * handler of processing exceptions can skip it.
   */
  void require(long millis) {
    Moment current = currentAt;
    if (current == null
        || current.millisUntil(new Moment(nanoTime.getAsLong(), millis)) > limitMillis) {
      update();
      if (!isHeld()) {
        throw new TaskMigratedException("The global stores are not known to be current");
      }
    }
  }

  /** Ends the lease for good, for a fault that catching up would not cure. */
  synchronized void revoke(Exception cause) {
    if (revokedFor == null) {
      revokedFor = cause;
    }
    currentAt = null;
  }

  boolean isRevoked() {
    return revokedFor != null;
  }

  /** For the global thread, whose failure stops the whole application. */
  void throwIfRevoked() {
    Exception cause = revokedFor;
    if (cause != null) {
      throw new StreamsException(cause.getMessage(), cause);
    }
  }

  Pause lastPause() {
    return lastPause;
  }

  synchronized void noteWatermarks(String topic, Moment askedAt, Map<Integer, Long> byPartition) {
    // Notice a lapse before the renewal hides it.
    update();
    requireNonNull(stores.get(topic)).noteWatermarks(askedAt, byPartition);
    update();
  }

  boolean isFedBy(String topic) {
    return stores.containsKey(topic);
  }

  synchronized void notePosition(TopicPartition partition, long offset) {
    StoreProgress store = stores.get(partition.topic());
    if (store != null) {
      store.notePosition(partition.partition(), offset);
      update();
    }
  }

  /** Pauses or resumes the stream, as the time and the stores demand. */
  synchronized void update() {
    if (isRevoked()) {
      setPaused.accept(true);
      return;
    }
    Moment now = now();
    Moment current = oldest(now);
    boolean stale = isStale(current, now);
    if (stale && pausedAt == null) {
      pausedAt = Math.min(now.millis(), requireNonNull(current).millis() + pauseAfterMillis);
    } else if (!stale && pausedAt != null) {
      lastPause = lastPause.followedBy(pausedAt, now.millis(), lookupTimeoutMillis);
      pausedAt = null;
    }
    currentAt = current;
    setPaused.accept(stale);
  }

  private @Nullable Moment oldest(Moment now) {
    Moment oldest = now;
    for (StoreProgress store : stores.values()) {
      Moment current = store.currentAt();
      if (current == null) {
        return null;
      }
      oldest =
          new Moment(
              current.nanos() - oldest.nanos() < 0 ? current.nanos() : oldest.nanos(),
              Math.min(current.millis(), oldest.millis()));
    }
    return oldest;
  }

  private boolean isStale(@Nullable Moment current, Moment now) {
    return current == null || current.millisUntil(now) > pauseAfterMillis;
  }

  boolean isHeld() {
    return !isStale(currentAt, now());
  }

  @Nullable Instant currentAt() {
    Moment current = currentAt;
    return current == null ? null : Instant.ofEpochMilli(current.millis());
  }

  synchronized List<StoreGuard.Store> describe() {
    // So that no store is called stale before the stream is paused.
    update();
    Moment now = now();
    return stores.entrySet().stream()
        .map(
            entry -> {
              Moment current = entry.getValue().currentAt();
              return new StoreGuard.Store(
                  entry.getKey(),
                  entry.getValue().lag(now),
                  (current == null ? createdAt : current).millisUntil(now) / 1000.0,
                  isStale(current, now));
            })
        .toList();
  }
}
