package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.Verdict;
import io.didstream.topology.OperatorTick.Answer;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Verifies the single-use tokens of one use of the operator, in the task that owns their jti.
 *
 * <p>It has a sub-topology of its own, so that its fixed number of tasks does not become the
 * application's. Each result goes back through the use's ticks to the task that took the record,
 * where the application's joins expect it. Its own ticks are empty records among the hand-overs.
 */
final class OnceProcessor implements Processor<byte[], byte[], byte[], byte[]>, TaskOutput {
  private final OperatorNames names;
  private final OperatorRuntime runtime;
  private @Nullable ProcessorContext<byte[], byte[]> context;
  private @Nullable VerifyTask task;

  OnceProcessor(OperatorNames names, OperatorRuntime runtime) {
    this.names = names;
    this.runtime = runtime;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    close();
    this.context = context;
    task = new VerifyTask(context, names.onceStores(), this, runtime.instanceFor(context));
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    VerifyTask running = requireNonNull(task);
    OperatorProcessor.neverSkipped(
        names.of(OperatorGraph.ONCE),
        () -> {
          if (record.value() != null && record.value().length == 0) {
            running.tick();
          } else {
            running.acceptHandOver(record.key(), record.value());
          }
        });
  }

  @Override
  public void publish(Verdict verdict, TokenRecord token, long now, long millis, boolean waited) {
    byte[] label = requireNonNull(token.key());
    int around =
        OperatorTick.of(
                0, now, new Answer(false, label, token.value(), token.headers(), new byte[0]))
            .bytes()
            .length;
    TokenRecord bare =
        new TokenRecord(null, null, new RecordHeaders(), token.source(), token.reading());
    byte[] json =
        RecordFactory.of(
                VerdictIds.withSource(verdict, token.source()),
                bare,
                now,
                runtime.settings.maxRecordBytes() - around - Integer.BYTES)
            .value();
    answer(new Answer(false, label, token.value(), token.headers(), json), now);
  }

  @Override
  public void send(Sink sink, Record<byte[], byte[]> record) {
    switch (sink) {
      case LOOKUPS -> forward(record, OperatorGraph.ONCE_LOOKUPS_SINK);
      case TICKS, HAND_OVERS -> forward(record, OperatorGraph.ONCE_TICKS_SINK);
      case RETRACTIONS ->
          answer(
              new Answer(true, record.key(), null, record.headers(), record.value()),
              record.timestamp());
    }
  }

  private void answer(Answer answer, long now) {
    RecordLabel label = RecordLabel.of(answer.label());
    byte[] tick = OperatorTick.of(label.timestamp(), now, answer).bytes();
    forward(
        new Record<>(TaskOutput.partitionKey(label.task()), tick, now), OperatorGraph.ANSWERS_SINK);
  }

  private void forward(Record<byte[], byte[]> record, String child) {
    requireNonNull(context).forward(record, names.of(child));
  }

  @Override
  public void close() {
    if (task != null) {
      task.close();
      task = null;
    }
  }
}
