package io.didstream.topology;

import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** Writes to the pipeline's topics. */
final class TopicOutput implements TaskOutput {
  private final ProcessorContext<byte[], byte[]> context;
  private final PipelineSettings settings;
  private final PipelineListener listener;

  TopicOutput(ProcessorContext<byte[], byte[]> context, InstanceState instance) {
    this.context = context;
    settings = instance.settings;
    listener = instance.listener;
  }

  @Override
  public Verdict admit(Verdict valid, TokenRecord token) {
    return settings.passTopic() == null ? valid : PassedRecord.admit(valid, token, settings);
  }

  @Override
  public void publish(Verdict verdict, TokenRecord token, long now, long millis, boolean waited) {
    Record<byte[], byte[]> record =
        RecordFactory.of(verdict, token, now, settings.maxRecordBytes());
    context.forward(record, DidstreamTopology.sinkOf(verdict.status()));
    if (verdict.status() == Status.VALID && settings.passTopic() != null) {
      context.forward(PassedRecord.of(verdict, token, now), DidstreamTopology.PASS_SINK);
    }
    listener.verdict(record.key(), verdict, record.value(), millis, waited);
  }

  @Override
  public void send(Sink sink, Record<byte[], byte[]> record) {
    context.forward(
        record,
        switch (sink) {
          case LOOKUPS -> DidstreamTopology.LOOKUPS_SINK;
          case RETRACTIONS -> DidstreamTopology.RETRACTIONS_SINK;
          case TICKS -> DidstreamTopology.TICKS_SINK;
          case HAND_OVERS -> DidstreamTopology.ONCE_SINK;
        });
  }
}
