package io.didstream.topology;

import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Turns an application's record into bytes and back, with its own Serdes. They never see a null.
 *
 * @param topic the name that they see, which is a changelog's, as in Streams' own stores
 */
record RecordCodec<K, V>(String topic, Serde<K> keys, Serde<V> values) {
  /** The key and the value of a {@link TokenRecord}. */
  record Encoded(RecordLabel label, byte @Nullable [] value) {}

  Encoded encode(Record<K, V> record, int task) {
    // Some serializers note a type or a schema in headers, which the record must not gain.
    Headers own = new RecordHeaders();
    byte[] key =
        record.key() == null ? null : keys.serializer().serialize(topic, own, record.key());
    byte[] value =
        record.value() == null ? null : values.serializer().serialize(topic, own, record.value());
    return new Encoded(new RecordLabel(task, record.timestamp(), key, own), value);
  }

  @Nullable K key(RecordLabel label) {
    return decode(keys, label, label.key());
  }

  @Nullable V value(RecordLabel label, byte @Nullable [] value) {
    return decode(values, label, value);
  }

  private <T> @Nullable T decode(Serde<T> serde, RecordLabel label, byte @Nullable [] bytes) {
    // A deserializer may remove the headers that it has read.
    Headers copy = new RecordHeaders(label.serdeHeaders().toArray());
    return bytes == null ? null : serde.deserializer().deserialize(topic, copy, bytes);
  }
}
