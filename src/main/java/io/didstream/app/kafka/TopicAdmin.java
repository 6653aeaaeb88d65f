package io.didstream.app.kafka;

import io.didstream.app.console.CommandException;
import io.didstream.topology.CompactedTopic;
import io.didstream.topology.admin.AdminCalls;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Blocking calls on topics. */
final class TopicAdmin {
  static final Duration STALL_TIMEOUT = Duration.ofSeconds(30);

  private TopicAdmin() {}

  static CompactedTopic describe(Admin admin, String topic) {
    return new CompactedTopic(AdminCalls.describe(admin, topic), AdminCalls.config(admin, topic));
  }

  static List<TopicPartition> partitionsOf(Admin admin, List<String> topics) {
    List<TopicPartition> partitions = new ArrayList<>();
    AdminCalls.partitions(admin, topics)
        .forEach(
            (topic, count) ->
                IntStream.range(0, count)
                    .forEach(i -> partitions.add(new TopicPartition(topic, i))));
    return partitions;
  }

  /** Polls until the consumer has reached these offsets, and fails if it stops advancing. */
  static void pollUntil(
      Map<TopicPartition, Long> ends,
      KafkaConsumer<byte[], byte[]> consumer,
      String topic,
      Consumer<ConsumerRecords<byte[], byte[]>> each) {
    long lastProgress = System.nanoTime();
    long before = -1;
    for (long left = left(consumer, ends); left > 0; before = left, left = left(consumer, ends)) {
      lastProgress = left == before ? lastProgress : System.nanoTime();
      if (System.nanoTime() - lastProgress > STALL_TIMEOUT.toNanos()) {
        throw CommandException.of("Kafka has stopped giving the records of " + topic);
      }
      each.accept(consumer.poll(Duration.ofMillis(200)));
    }
  }

  private static long left(KafkaConsumer<?, ?> consumer, Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .mapToLong(end -> Math.max(0, end.getValue() - consumer.position(end.getKey())))
        .sum();
  }
}
