package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.topology.consumer.RecordBounds;
import io.didstream.verifier.Outcome;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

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
  private static final Duration PUNCTUATION = Duration.ofMillis(100);
  private static final long TICK_RESEND_MILLIS = 2000;

  /** The longest stretch of work on waiting tokens or on watches, for one record. */
  private static final long SLICE_NANOS = Duration.ofMillis(100).toNanos();

  private static final int RELEASES_PER_TOKEN = 8;
  private static final Serializer<Lookup> LOOKUPS = DidstreamSerdes.lookup().serializer();

  private final ProcessorContext<byte[], byte[]> context;
  private final InstanceState instance;
  private final PipelineSettings settings;
  private final String ticksTopic;
  private final StoredKnowledge known;
  private final WatchKeeper watches;
  private final WaitingStore waiting;
  private final CommitPacer pacer;
  private final InFlightLookups.Owner owner = new InFlightLookups.Owner();
  private @Nullable Cancellable punctuator;
  private long nextTickAllowedAt;

  VerifyTask(ProcessorContext<byte[], byte[]> context, InstanceState instance) {
    this.context = context;
    this.instance = instance;
    settings = instance.settings;
    ticksTopic = settings.ticksTopic();
    known =
        new StoredKnowledge(name -> new EntryStore(context.getStateStore(name), instance.entries));
    waiting = new WaitingStore(context, known::has, instance);
    watches =
        new WatchKeeper(
            context,
            known,
            instance,
            lookups -> sendLookups(lookups, context.currentSystemTimeMs()));
    pacer = CommitPacer.join(context);
    punctuateUnlessIdle();
  }

  void process(Record<byte[], byte[]> record) {
    long start = System.nanoTime();
    RecordMetadata origin = context.recordMetadata().orElseThrow();
    long now = context.currentSystemTimeMs();
    instance.requireCurrentStores(now);
    if (origin.topic().equals(ticksTopic)) {
      nextTickAllowedAt = 0;
      boolean worked = watches.work(now, timeSlice(SLICE_NANOS));
      if (release(Integer.MAX_VALUE, now) > 0 || worked) {
        tickIfDue(now);
        pacer.commitEarlyUnlessBehind(context, now);
      }
    } else {
      pacer.noteToken(record.timestamp(), now);
      release(RELEASES_PER_TOKEN, now);
      byte[] value = record.value() == null ? new byte[0] : record.value();
      Source source = new Source(origin.topic(), origin.partition(), origin.offset());
      TokenRecord token = new TokenRecord(record.key(), value, record.headers(), source);
      verify(token, null, record.timestamp(), now);
    }
    punctuateUnlessIdle();
    pacer.endRoundIfLate(context, System.nanoTime() - start);
  }

  /** Publishes the verdict or stores the token. {@code handle} is null unless it has waited. */
  private void verify(
      TokenRecord token, WaitingStore.@Nullable Handle handle, long arrivedAt, long now) {
    long since = handle == null ? now : handle.since();
    Outcome outcome =
        instance.verifier.verify(
            token.request(), known, Instant.ofEpochMilli(now), Instant.ofEpochMilli(since));
    if (RecordBounds.isPlaceholder(token.value(), token.headers())) {
      publish(VerdictRewriter.unread(outcome.verdict(), settings), token, false, arrivedAt, now);
      return;
    }
    if (settings.refreshes()) {
      sendLookups(outcome.stale(), now);
    }
    WaitDeadline wait = WaitDeadline.of(outcome.missing(), since, settings);
    if (wait == null
        || (handle != null
            && waiting.hasPassed(Math.min(handle.deadline(), wait.deadline()), now))) {
      if (handle != null) {
        waiting.remove(handle);
      }
      Verdict verdict = watches.register(outcome, token, now);
      verdict =
          wait == null
              ? verdict
              : VerdictRewriter.timedOut(verdict, outcome.unavailable(), settings);
      publish(verdict, token, handle != null, arrivedAt, now);
      return;
    }
    WaitingToken stored = WaitingToken.of(since, wait, token);
    String refusal = handle == null ? waiting.admit(stored) : waiting.update(handle, stored);
    if (refusal == null) {
      sendLookups(wait.awaited(), now);
    } else {
      Verdict verdict = watches.register(outcome, token, now);
      publish(
          VerdictRewriter.overloaded(verdict, outcome.unavailable(), refusal),
          token,
          handle != null,
          arrivedAt,
          now);
    }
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

  private void publish(
      Verdict verdict, TokenRecord token, boolean waited, long arrivedAt, long now) {
    Record<byte[], byte[]> record =
        RecordFactory.of(verdict, token, now, settings.maxRecordBytes());
    context.forward(record, DidstreamTopology.sinkOf(verdict.status()));
    instance.listener.verdict(record.key(), verdict, record.value(), now - arrivedAt, waited);
  }

  private void sendLookups(List<Lookup> missing, long now) {
    for (Lookup wanted : missing) {
      if (instance.lookups.claim(wanted, owner, now)) {
        byte[] target = wanted.target().getBytes(UTF_8);
        byte[] lookup = LOOKUPS.serialize("", wanted);
        if (RecordSize.fits(settings.maxRecordBytes(), RecordSize.of(target) + lookup.length)) {
          context.forward(new Record<>(target, lookup, now), DidstreamTopology.LOOKUPS_SINK);
          instance.listener.lookup(wanted);
        }
      }
    }
  }

  /** Every punctuation costs a transaction, so an idle task has none. */
  private void punctuateUnlessIdle() {
    boolean idle = waiting.isEmpty() && watches.isEmpty();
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
    if (now >= nextTickAllowedAt && (waiting.due(now) != null || watches.hasWork(now))) {
      nextTickAllowedAt = now + TICK_RESEND_MILLIS;
      byte[] partition =
          ByteBuffer.allocate(Integer.BYTES).putInt(context.taskId().partition()).array();
      context.forward(new Record<>(partition, new byte[0], now), DidstreamTopology.TICKS_SINK);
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
  }
}
