package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * What the operator needs to give an application's record back. It is the key of the {@link
 * TokenRecord}, and so goes with it through every store and topic, and comes with a retraction.
 *
 * @param task the partition of the task that took the record
 * @param serdeHeaders those that the application's serializers wrote
 */
record RecordLabel(int task, long timestamp, byte @Nullable [] key, Headers serdeHeaders) {
  byte[] toBytes() {
    return new StoredBytes.Writer()
        .number(task)
        .number(timestamp)
        .bytes(key)
        .headers(serdeHeaders)
        .toBytes();
  }

  static RecordLabel of(byte @Nullable [] stored) {
    StoredBytes.Reader in = new StoredBytes.Reader(requireNonNull(stored));
    return new RecordLabel((int) in.number(), in.number(), in.bytes(), in.headers());
  }
}
