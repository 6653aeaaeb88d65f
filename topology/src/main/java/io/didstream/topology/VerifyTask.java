package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.topology.consumer.RecordBounds;
import io.didstream.verifier.Outcome;
import io.didstream.verifier.lookup.Spending;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives each token of one partition its one verdict, at once or after a wait.
 *
 * <pre>
 *   token ──verify──▶ verdict
 *           │ a resolution is missing
 *           ▼
 *        waiting ──it arrives, or time is up──▶ due ──a record is consumed──▶ verdict
 * </pre>
 *
 * <p>The punctuator never releases a token, nor retracts a verdict. Kafka fences an instance that
 * has lost its partitions only through the offsets in its transaction, and one that a punctuator
 * alone wrote to may have none: an instance that wakes from a pause would release what its
 * successor has released already. So the punctuator sends the task a tick, and tokens are released
 * while a tick or another token is being consumed.
 */
final class VerifyTask {
  private static final Logger LOG = LoggerFactory.getLogger(VerifyTask.class);
  private static final Duration PUNCTUATION = Duration.ofMillis(100);
  private static final long TICK_RESEND_MILLIS = 2000;

  /** The longest stretch of work on waiting tokens or on watches, for one record. */
  private static final long SLICE_NANOS = Duration.ofMillis(100).toNanos();

  private static final int RELEASES_PER_TOKEN = 8;
  private static final Serializer<Lookup> LOOKUPS = DidstreamSerdes.lookup().serializer();

  private final ProcessingContext context;
  private final TaskOutput output;
  private final InstanceState instance;
  private final PipelineSettings settings;
  private final StoredKnowledge known;
  private final WatchKeeper watches;
  private final WaitingStore waiting;
  private final @Nullable SingleUse singleUse;
  private final CommitPacer pacer;
  private final InFlightLookups.Owner owner = new InFlightLookups.Owner();
  private @Nullable Cancellable punctuator;
  private long nextTickAllowedAt;

  VerifyTask(
      ProcessingContext context, TaskNames names, TaskOutput output, InstanceState instance) {
    this.context = context;
    this.output = output;
    this.instance = instance;
    settings = instance.settings;
    known =
        new StoredKnowledge(name -> new EntryStore(context.getStateStore(name), instance.entries));
    waiting = new WaitingStore(context.getStateStore(names.waitingStore()), known::has, instance);
    watches =
        new WatchKeeper(
            context.getStateStore(names.watchesStore()),
            output,
            known,
            instance,
            lookups -> sendLookups(lookups, context.currentSystemTimeMs()));
    singleUse =
        settings.singleUse()
            ? new SingleUse(
                context.getStateStore(names.spentStore()),
                context.taskId().partition(),
                instance,
                output)
            : null;
    pacer = CommitPacer.join(context);
    punctuateUnlessIdle();
  }

  /** Takes a record of the ticks topic. */
  void tick() {
    consume(
        now -> {
          nextTickAllowedAt = 0;
          boolean worked = watches.work(now, timeSlice(SLICE_NANOS));
          worked |= singleUse != null && singleUse.spent.work(now, timeSlice(SLICE_NANOS));
          if (release(Integer.MAX_VALUE, now) > 0 || worked) {
            tickIfDue(now);
            pacer.commitEarlyUnlessBehind(context, now);
          }
        });
  }

  /** Takes a record of the once topic. */
  void acceptHandOver(byte @Nullable [] key, byte @Nullable [] value) {
    if (!SingleUse.namesAnOwner(key) || value == null || value.length == 0) {
      LOG.warn("A record on a once topic was not written by didstream, and is passed over");
      return;
    }
    SingleUse.HandOver handed = SingleUse.HandOver.of(value);
    accept(handed.token(), handed.arrivedAt());
  }

  /** Takes a record of an input. */
  void accept(TokenRecord token, long arrivedAt) {
    accept(token, arrivedAt, true);
  }

  /** A record that was not {@code consumed}, but made by a punctuator, releases no other. */
  void accept(TokenRecord token, long arrivedAt, boolean consumed) {
    consume(
        now -> {
          pacer.noteToken(arrivedAt, now);
          release(consumed ? RELEASES_PER_TOKEN : 0, now);
          if (singleUse == null || !singleUse.handOverUnverified(token, known, arrivedAt, now)) {
            verify(token, null, arrivedAt, now);
          }
        });
  }

  private void consume(LongConsumer step) {
    long start = System.nanoTime();
    long now = context.currentSystemTimeMs();
    instance.requireCurrentStores(now);
    step.accept(now);
    punctuateUnlessIdle();
    pacer.endRoundIfLate(context, System.nanoTime() - start);
  }

  /** Publishes the verdict or stores the token. {@code handle} is null unless it has waited. */
  private void verify(
      TokenRecord token, WaitingStore.@Nullable Handle handle, long arrivedAt, long now) {
    long since = handle == null ? now : handle.since();
    Instant time = Instant.ofEpochMilli(now);
    Outcome outcome =
        singleUse == null
            ? instance.verifier.verify(token.request(), known, time, Instant.ofEpochMilli(since))
            : instance.verifier.verifyToSpend(
                token.request(), known, time, Instant.ofEpochMilli(since));
    Verdict verdict;
    if (RecordBounds.isPlaceholder(token.value(), token.headers())) {
      verdict = VerdictRewriter.unread(outcome.verdict(), settings);
    } else {
      if (settings.refreshes()) {
        sendLookups(outcome.stale(), now);
      }
      verdict = conclude(outcome, token, handle, since, now);
    }
    if (verdict != null && verdict.status() == Status.VALID) {
      verdict = confirm(outcome, token, arrivedAt, now);
    }
    if (verdict != null) {
      output.publish(verdict, token, now, now - arrivedAt, handle != null);
    }
  }

  /** The verdict, or null if the token now waits. */
  private @Nullable Verdict conclude(
      Outcome outcome,
      TokenRecord token,
      WaitingStore.@Nullable Handle handle,
      long since,
      long now) {
    WaitDeadline wait = WaitDeadline.of(outcome.missing(), since, settings);
    if (wait == null
        || (handle != null
            && waiting.hasPassed(Math.min(handle.deadline(), wait.deadline()), now))) {
      if (handle != null) {
        waiting.remove(handle);
      }
      return wait == null
          ? outcome.verdict()
          : VerdictRewriter.timedOut(outcome.verdict(), outcome.unavailable(), settings);
    }
    WaitingToken stored = WaitingToken.of(since, wait, token);
    String refusal = handle == null ? waiting.admit(stored) : waiting.update(handle, stored);
    if (refusal != null) {
      return VerdictRewriter.overloaded(outcome.verdict(), outcome.unavailable(), refusal);
    }
    sendLookups(wait.awaited(), now);
    return null;
  }

  /**
   * A valid verdict stands only if the output takes its record, its watch can be kept, and it is
   * the token's first use. Null if another task must decide that.
   */
  private @Nullable Verdict confirm(Outcome outcome, TokenRecord token, long arrivedAt, long now) {
    Verdict verdict = output.admit(outcome.verdict(), token);
    if (verdict.status() != Status.VALID) {
      return verdict;
    }
    UnaryOperator<Verdict> watch = valid -> watches.register(valid, outcome.watch(), token, now);
    Spending spending = outcome.spending();
    if (spending == null) {
      return watch.apply(verdict);
    }
    // A token that began to wait before single use was asked for is still in its first task.
    return requireNonNull(singleUse).handOver(spending.jti(), token, arrivedAt, now)
        ? null
        : singleUse.spend(verdict, spending, token, now, watch);
  }

  /** Verifies the waiting tokens that are due, and returns how many. */
  private int release(int max, long now) {
    if (waiting.isEmpty()) {
      return 0;
    }
    BooleanSupplier outOfTime = timeSlice(SLICE_NANOS);
    int tried = 0;
    for (; tried < max && (tried == 0 || !outOfTime.getAsBoolean()); tried++) {
      WaitingStore.Handle handle = waiting.due(now);
      if (handle == null) {
        break;
      }
      verify(waiting.read(handle), handle, handle.since(), now);
    }
    return tried;
  }

  private void sendLookups(List<Lookup> missing, long now) {
    for (Lookup wanted : missing) {
      if (instance.lookups.claim(wanted, owner, now)) {
        byte[] target = wanted.target().getBytes(UTF_8);
        byte[] lookup = LOOKUPS.serialize("", wanted);
        if (RecordSize.fits(settings.maxRecordBytes(), RecordSize.of(target) + lookup.length)) {
          output.send(TaskOutput.Sink.LOOKUPS, new Record<>(target, lookup, now));
          instance.listener.lookup(wanted);
        }
      }
    }
  }

  /** Every punctuation costs a transaction, so an idle task has none. */
  private void punctuateUnlessIdle() {
    boolean idle =
        waiting.isEmpty() && watches.isEmpty() && (singleUse == null || singleUse.spent.isEmpty());
    if (punctuator == null && !idle) {
      punctuator = context.schedule(PUNCTUATION, PunctuationType.WALL_CLOCK_TIME, this::punctuate);
    } else if (punctuator != null && idle) {
      punctuator.cancel();
      punctuator = null;
    }
  }

  private void punctuate(long now) {
    // All of a thread's tasks are punctuated between two commits, so they share one slice.
    waiting.pollUpdates(timeSlice(SLICE_NANOS / pacer.tasks()));
    watches.pollUpdates();
    tickIfDue(now);
  }

  private void tickIfDue(long now) {
    if (now >= nextTickAllowedAt
        && (waiting.due(now) != null
            || watches.hasWork(now)
            || (singleUse != null && singleUse.spent.hasWork(now)))) {
      nextTickAllowedAt = now + TICK_RESEND_MILLIS;
      byte[] partition = TaskOutput.partitionKey(context.taskId().partition());
      output.send(TaskOutput.Sink.TICKS, new Record<>(partition, new byte[0], now));
      pacer.commitEarlyUnlessBehind(context, now);
    }
  }

  private static BooleanSupplier timeSlice(long nanos) {
    long start = System.nanoTime();
    return () -> System.nanoTime() - start > nanos;
  }

  void close() {
    if (punctuator != null) {
      punctuator.cancel();
    }
    pacer.leave(context);
    owner.end();
    waiting.close();
    watches.close();
    if (singleUse != null) {
      singleUse.spent.close();
    }
  }
}
