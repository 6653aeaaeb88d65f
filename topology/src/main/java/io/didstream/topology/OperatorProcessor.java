package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.verifier.Request;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.errors.TaskCorruptedException;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.apache.kafka.streams.errors.internals.FailedProcessingException;
import org.apache.kafka.streams.processor.api.FixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyProcessorContext;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.processor.api.InternalFixedKeyRecordFactory;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One use of the operator in one task: hands the application's records and the use's ticks to a
 * {@link VerifyTask}, and passes on what comes of them.
 *
 * <p>It is a fixed-key processor, so that Streams does not repartition before a join. That is true
 * of each record, which leaves the task that it entered, though perhaps while another is consumed.
 */
final class OperatorProcessor<K, V>
    implements FixedKeyProcessor<Object, Object, Object>, TaskOutput {
  private static final Logger LOG = LoggerFactory.getLogger(OperatorProcessor.class);
  private static final Request NO_TOKEN = new Request(new byte[0], List.of(), null);

  /**
   * The source of the record that a use is passing downstream on this thread. For one that has
   * waited, Streams' context would show the next use another record.
   */
  private static final ThreadLocal<@Nullable Source> PASSING = new ThreadLocal<>();

  /** The record that is being consumed, which needs no decoding if it does not wait. */
  private record Current(TokenRecord token, Record<?, ?> record, @Nullable String fault) {}

  private record Running(
      FixedKeyProcessorContext<Object, Object> context, VerifyTask task, VerdictIds ids) {}

  private final OperatorNames names;
  private final OperatorRuntime runtime;
  private final RecordCodec<K, V> codec;
  private final Function<Record<K, V>, @Nullable Request> toRequest;
  private @Nullable Running running;
  private @Nullable Current current;

  OperatorProcessor(
      OperatorNames names,
      OperatorRuntime runtime,
      RecordCodec<K, V> codec,
      Function<Record<K, V>, @Nullable Request> toRequest) {
    this.names = names;
    this.runtime = runtime;
    this.codec = codec;
    this.toRequest = toRequest;
  }

  @Override
  public void init(FixedKeyProcessorContext<Object, Object> context) {
    close();
    VerifyTask task = new VerifyTask(context, names.stores(), this, runtime.instanceFor(context));
    running = new Running(context, task, new VerdictIds(names));
  }

  @Override
  @SuppressWarnings("unchecked") // All but the ticks come from the application's stream.
  public void process(FixedKeyRecord<Object, Object> record) {
    if (record.value() instanceof OperatorTick tick) {
      neverSkipped(names.of(OperatorGraph.VERIFY), () -> consume(tick));
    } else {
      accept(
          new Record<>((K) record.key(), (V) record.value(), record.timestamp(), record.headers()));
    }
  }

  private void accept(Record<K, V> record) {
    Running now = requireNonNull(running);
    Request request;
    String fault = null;
    try {
      request = toRequest.apply(record);
    } catch (Exception e) {
      // A function in Kotlin or Scala can throw a checked one.
      request = null;
      // Its message may quote the token.
      fault = "The function that finds the record's token threw " + e.getClass().getName();
      LOG.warn(
          "{}, in {}, at {}",
          fault,
          names.use(),
          List.of(e.getStackTrace()).stream().limit(3).toList());
    }
    request = request == null ? NO_TOKEN : request;
    int partition = now.context().taskId().partition();
    Source consumed =
        now.context()
            .recordMetadata()
            .filter(origin -> origin.topic() != null && origin.offset() >= 0)
            .map(origin -> new Source(origin.topic(), origin.partition(), origin.offset()))
            .orElse(null);
    Source source = PASSING.get();
    if (source == null) {
      source = consumed == null ? new Source("", partition, 0) : consumed;
    }
    RecordCodec.Encoded encoded = codec.encode(record, partition);
    TokenRecord token =
        new TokenRecord(
            encoded.label().toBytes(),
            encoded.value(),
            record.headers(),
            source,
            new TokenRecord.Given(
                new Request(
                    request.value(),
                    request.headers(),
                    now.ids().next(consumed),
                    request.carrier())));
    current = new Current(token, record, fault);
    try {
      neverSkipped(
          names.of(OperatorGraph.VERIFY),
          () -> now.task().accept(token, record.timestamp(), consumed != null));
    } finally {
      current = null;
    }
  }

  private void consume(OperatorTick tick) {
    OperatorTick.Answer answer = tick.answer();
    if (answer == null) {
      requireNonNull(running).task().tick();
    } else if (answer.isRetraction()) {
      retract(answer.label(), answer.json(), answer.headers());
    } else {
      Verdict verdict = DidstreamSerdes.verdict().deserializer().deserialize("", answer.json());
      pass(decode(answer.label(), answer.value(), answer.headers()), verdict);
    }
  }

  /**
   * Keeps a failure from the application's handler of processing exceptions. If that went on, a
   * record could have left its store without a verdict.
   */
  static void neverSkipped(String processor, Runnable step) {
    try {
      step.run();
    } catch (FailedProcessingException | TaskCorruptedException | TaskMigratedException e) {
      throw e;
    } catch (Exception e) {
      throw new FailedProcessingException(processor, e);
    }
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // A stored copy is another object.
  public void publish(Verdict verdict, TokenRecord token, long now, long millis, boolean waited) {
    Verdict sourced = VerdictIds.withSource(verdict, token.source());
    Current consuming = current;
    if (consuming == null || consuming.token() != token) {
      pass(decode(token.key(), token.value(), token.headers()), sourced);
    } else {
      String fault = consuming.fault();
      pass(consuming.record(), fault == null ? sourced : VerdictRewriter.explained(sourced, fault));
    }
  }

  private Record<?, ?> decode(byte @Nullable [] key, byte @Nullable [] value, Headers headers) {
    RecordLabel label = RecordLabel.of(key);
    return new Record<>(codec.key(label), codec.value(label, value), label.timestamp(), headers);
  }

  private void pass(Record<?, ?> record, Verdict verdict) {
    Source outer = PASSING.get();
    PASSING.set(verdict.source());
    try {
      forward(record.withValue(new WithVerdict<>(record.value(), verdict)), OperatorGraph.VERDICTS);
    } finally {
      PASSING.set(outer);
    }
  }

  private void retract(byte @Nullable [] label, byte[] json, Headers headers) {
    forward(
        new Record<>(
            codec.key(RecordLabel.of(label)),
            DidstreamSerdes.retraction().deserializer().deserialize("", json),
            requireNonNull(running).context().currentSystemTimeMs(),
            headers),
        OperatorGraph.RETRACTIONS);
  }

  @Override
  public void send(Sink sink, Record<byte[], byte[]> record) {
    switch (sink) {
      case LOOKUPS -> forward(record, OperatorGraph.LOOKUPS_SINK);
      case RETRACTIONS -> retract(record.key(), record.value(), record.headers());
      case HAND_OVERS -> forward(record, OperatorGraph.HAND_OVERS_SINK);
      case TICKS -> {
        long streamTime = requireNonNull(running).context().currentStreamTimeMs();
        OperatorTick tick = OperatorTick.of(streamTime, record.timestamp(), null);
        forward(record.withValue(tick.bytes()), OperatorGraph.TICKS_SINK);
      }
    }
  }

  @Override
  public boolean handsAllOver() {
    return true;
  }

  private void forward(Record<?, ?> record, String child) {
    requireNonNull(running)
        .context()
        .forward(InternalFixedKeyRecordFactory.create(record), names.of(child));
  }

  @Override
  public void close() {
    if (running != null) {
      running.task().close();
      running = null;
    }
  }
}
