package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * The value of a record on a use's ticks topic: a time, and perhaps an {@link Answer}.
 *
 * <p>The time is what Streams takes as the record's. It is behind the task's stream time, so a tick
 * overtakes a backlog and never advances the application's own time.
 */
record OperatorTick(byte[] bytes) {
  private static final long LEAD_MILLIS = Duration.ofMinutes(20).toMillis();

  /**
   * The verdict or retraction of a single-use token, on its way back from the owner of its jti.
   *
   * @param label a {@link RecordLabel}
   */
  record Answer(
      boolean isRetraction, byte[] label, byte @Nullable [] value, Headers headers, byte[] json) {}

  static OperatorTick of(long streamTime, long now, @Nullable Answer answer) {
    StoredBytes.Writer out =
        new StoredBytes.Writer().number(Math.max(0, Math.min(streamTime, now) - LEAD_MILLIS));
    if (answer != null) {
      out.flag(answer.isRetraction()).bytes(answer.label()).bytes(answer.value());
      out.headers(answer.headers());
      out.bytes(answer.json());
    }
    return new OperatorTick(out.toBytes());
  }

  static long timeOf(ConsumerRecord<Object, Object> record, long partitionTime) {
    return new StoredBytes.Reader((byte[]) record.value()).number();
  }

  @Nullable Answer answer() {
    StoredBytes.Reader in = new StoredBytes.Reader(bytes);
    in.number();
    return in.hasMore()
        ? new Answer(
            in.flag(),
            requireNonNull(in.bytes()),
            in.bytes(),
            in.headers(),
            requireNonNull(in.bytes()))
        : null;
  }
}
