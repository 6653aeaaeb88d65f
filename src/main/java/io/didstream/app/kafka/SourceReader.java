package io.didstream.app.kafka;

import static java.util.Objects.requireNonNull;

import io.didstream.app.console.CommandException;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.consumer.RecordBounds;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads single records by their offsets. Rising offsets in one partition share their fetches. */
final class SourceReader implements AutoCloseable {
  private final Cluster cluster;
  private final PipelineSettings settings;
  private final Map<String, KafkaConsumer<byte[], byte[]>> consumers = new HashMap<>();

  /** The committed records from {@link #aheadFrom} up to the consumer's position. */
  private final Deque<ConsumerRecord<byte[], byte[]>> ahead = new ArrayDeque<>();

  private @Nullable TopicPartition current;
  private long aheadFrom;
  private long end;

  SourceReader(Cluster cluster, PipelineSettings settings) {
    this.cluster = cluster;
    this.settings = settings;
  }

  /** The first committed record at or after the offset, or null if there is none. */
  @Nullable ConsumerRecord<byte[], byte[]> firstFrom(TopicPartition partition, long offset) {
    KafkaConsumer<byte[], byte[]> consumer =
        consumers.computeIfAbsent(partition.topic(), this::consumerOf);
    if (!partition.equals(current) || offset < aheadFrom || offset >= end) {
      current = null;
      if (partition.partition() >= consumer.partitionsFor(partition.topic()).size()) {
        return null;
      }
      consumer.assign(List.of(partition));
      end = requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
      if (offset >= end) {
        return null;
      }
      current = partition;
      ahead.clear();
      // An offset before the log's start is reset to that start.
      consumer.seek(partition, offset);
    }
    aheadFrom = offset;
    while (!ahead.isEmpty() && ahead.getFirst().offset() < offset) {
      ahead.removeFirst();
    }
    if (ahead.isEmpty() && consumer.position(partition) < offset) {
      consumer.seek(partition, offset);
    }
    long deadline = System.nanoTime() + TopicAdmin.STALL_TIMEOUT.toNanos();
    while (ahead.isEmpty() && consumer.position(partition) < end) {
      if (System.nanoTime() - deadline > 0) {
        throw CommandException.of("Kafka has stopped giving the records of " + partition.topic());
      }
      consumer.poll(Duration.ofMillis(100)).forEach(ahead::addLast);
    }
    return ahead.peekFirst();
  }

  /** Each topic has its own, so that a refusal or a deletion affects no other. */
  private KafkaConsumer<byte[], byte[]> consumerOf(String topic) {
    Map<String, Object> config =
        new HashMap<>(RecordBounds.config(settings.maxRecordBytes(), List.of(topic)));
    config.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    // A fetch that waits at the end of one partition would hold up the next.
    config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10);
    return cluster.consumer(config);
  }

  @Override
  public void close() {
    consumers.values().forEach(KafkaConsumer::close);
  }
}
