package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.Source;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Hands a task's records to a {@link VerifyTask}, which is recreated whenever the task starts. */
final class VerifyProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  private final InstanceState instance;
  private final TokenRecord.InRecord reading;
  private final String ticksTopic;
  private final String onceTopic;
  private @Nullable ProcessorContext<byte[], byte[]> context;
  private @Nullable VerifyTask task;

  VerifyProcessor(InstanceState instance) {
    this.instance = instance;
    PipelineSettings settings = instance.settings;
    reading = new TokenRecord.InRecord(settings.tokenFrom(), settings.headerOptions());
    ticksTopic = settings.ticksTopic();
    onceTopic = settings.onceTopic();
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    close();
    this.context = context;
    task =
        new VerifyTask(context, TaskNames.PIPELINE, new TopicOutput(context, instance), instance);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    VerifyTask running = requireNonNull(task);
    RecordMetadata origin = requireNonNull(context).recordMetadata().orElseThrow();
    if (origin.topic().equals(ticksTopic)) {
      running.tick();
    } else if (origin.topic().equals(onceTopic)) {
      running.acceptHandOver(record.key(), record.value());
    } else {
      Source source = new Source(origin.topic(), origin.partition(), origin.offset());
      running.accept(
          new TokenRecord(record.key(), record.value(), record.headers(), source, reading),
          record.timestamp());
    }
  }

  @Override
  public void close() {
    if (task != null) {
      task.close();
      task = null;
    }
  }
}
