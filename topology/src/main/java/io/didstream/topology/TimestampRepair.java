package io.didstream.topology;

import io.didstream.model.text.Internal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Gives a time to records that have a negative one. The global thread ignores timestamp extractors
 * and dies on such a record, at every start. Public only so that Kafka can load it.
 */
@Internal
public final class TimestampRepair implements ConsumerInterceptor<byte[], byte[]> {
  @Override
  public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
    return repair(records, topic -> true);
  }

  static ConsumerRecords<byte[], byte[]> repair(
      ConsumerRecords<byte[], byte[]> records, Predicate<String> inTopic) {
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> repaired = new HashMap<>();
    for (TopicPartition partition : records.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> each = records.records(partition);
      repaired.put(
          partition,
          inTopic.test(partition.topic())
              ? each.stream().map(TimestampRepair::repair).toList()
              : each);
    }
    return new ConsumerRecords<>(repaired, records.nextOffsets());
  }

  private static ConsumerRecord<byte[], byte[]> repair(ConsumerRecord<byte[], byte[]> record) {
    if (record.timestamp() >= 0) {
      return record;
    }
    return new ConsumerRecord<>(
        record.topic(),
        record.partition(),
        record.offset(),
        0L,
        record.timestampType(),
        record.serializedKeySize(),
        record.serializedValueSize(),
        record.key(),
        record.value(),
        record.headers(),
        record.leaderEpoch());
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

  @Override
  public void configure(Map<String, ?> configs) {}

  @Override
  public void close() {}
}
