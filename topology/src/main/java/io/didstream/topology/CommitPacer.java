package io.didstream.topology;

import io.didstream.topology.consumer.BoundedConsumer;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.internals.ProcessorContextImpl;
import org.apache.kafka.streams.processor.internals.StreamTask;
import org.apache.kafka.streams.processor.internals.StreamThread;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes one stream thread commit and poll when its records take long.
 *
 * <p>Streams works in rounds, in which each task takes up to some number of records. That number
 * grows while records are cheap, and a commit comes only between rounds, also after {@code
 * context.commit()}. So a burst of costly tokens can outlast the transaction. Streams also polls
 * only once its queues are empty, and a thread that is late for a rebalance keeps the other threads
 * from committing.
 *
 * <p>No public call ends a round. So this puts the thread's tasks in the state that Streams gives
 * them while a commit is being retried, in which they take no record until it succeeds, and it
 * marks the last poll as overdue. No record, offset or store is touched, so it cannot change a
 * verdict.
 */
final class CommitPacer {
  private static final Logger LOG = LoggerFactory.getLogger(CommitPacer.class);

  /** Longer than a poll of ordinary tokens takes, and far below the transaction timeout. */
  private static final long MAX_WORK_NANOS_BETWEEN_POLLS = Duration.ofMillis(500).toNanos();

  /** A token that has lain in its topic for longer is part of a backlog. */
  private static final long BACKLOG_AGE_MILLIS = 1000;

  /** How long after such a token the backlog is taken to last; longer than a slow commit. */
  private static final long BACKLOG_LASTS_MILLIS = 3000;

  private static final @Nullable Fields FIELDS = Fields.find();
  private static final ThreadLocal<CommitPacer> OF_THREAD =
      ThreadLocal.withInitial(CommitPacer::new);

  /** The private fields of Streams that are used. */
  private record Fields(
      VarHandle task, VarHandle commitNeeded, VarHandle commitPending, VarHandle lastPoll) {
    static @Nullable Fields find() {
      try {
        return new Fields(
            of(ProcessorContextImpl.class, "streamTask", StreamTask.class),
            of(StreamTask.class, "commitNeeded", boolean.class),
            of(StreamTask.class, "hasPendingTxCommit", boolean.class),
            of(StreamThread.class, "lastPollMs", long.class));
      } catch (ReflectiveOperationException | LinkageError e) {
        LOG.warn(
            "With this version of Kafka Streams, didstream cannot commit in the middle of a poll,"
                + " so costly tokens can outlast a transaction. Use 4.2, or lower"
                + " max.poll.records: {}",
            e.toString());
        return null;
      }
    }

    private static VarHandle of(Class<?> owner, String name, Class<?> type)
        throws ReflectiveOperationException {
      return MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
          .findVarHandle(owner, name, type);
    }
  }

  private final Set<ProcessingContext> running = new HashSet<>();

  private long lastPollSeen;
  private long workNanos;
  private long backlogUntil;

  private CommitPacer() {}

  /** Whether this version of Streams has the private fields. */
  static boolean canEndRounds() {
    return FIELDS != null;
  }

  /** Adds a task to the pacer of the calling thread, which all its tasks share. */
  static CommitPacer join(ProcessingContext task) {
    CommitPacer pacer = OF_THREAD.get();
    pacer.running.add(task);
    return pacer;
  }

  void leave(ProcessingContext task) {
    running.remove(task);
  }

  int tasks() {
    return running.size();
  }

  void noteToken(long timestamp, long now) {
    if (now - timestamp > BACKLOG_AGE_MILLIS) {
      backlogUntil = now + BACKLOG_LASTS_MILLIS;
    }
  }

  /**
   * Commits before the interval is over, so that a tick or its work shows sooner. Streams does not
   * restart the interval for such a commit, so where commits are slow the next one follows after a
   * single record. Ticks would then leave no time for a backlog.
   */
  void commitEarlyUnlessBehind(ProcessingContext current, long now) {
    if (now >= backlogUntil) {
      current.commit();
    }
  }

  /**
   * Call it after each record, with the time that the record took. Time spent in commits does not
   * count, or one slow commit would cause the next.
   */
  void endRoundIfLate(ProcessingContext current, long recordNanos) {
    if (FIELDS == null || !(Thread.currentThread() instanceof StreamThread thread)) {
      return;
    }
    long lastPoll = (long) FIELDS.lastPoll().get(thread);
    // Zero is the mark of an overdue poll, which has not come yet.
    if (lastPoll != lastPollSeen && lastPoll != 0) {
      lastPollSeen = lastPoll;
      workNanos = 0;
    }
    workNanos += recordNanos;
    if (workNanos <= MAX_WORK_NANOS_BETWEEN_POLLS) {
      return;
    }
    for (ProcessingContext context : running) {
      if (context instanceof ProcessorContextImpl internal) {
        StreamTask task = (StreamTask) FIELDS.task().get(internal);
        // A commit frees only the tasks that needed it.
        FIELDS.commitNeeded().set(task, true);
        FIELDS.commitPending().set(task, true);
      }
    }
    current.commit();
    FIELDS.lastPoll().set(thread, 0L);
    // Each round starts with the same task. With new records, it could starve the others.
    BoundedConsumer.skipRecordsInNextPoll();
  }
}
