package io.didstream.topology.resolver;

import io.didstream.topology.consumer.BoundedConsumer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Creates the plain Kafka consumers that run beside the Streams application. */
public final class ConsumerFactory {
  private ConsumerFactory() {}

  /** A {@code read_committed} consumer, in no group unless {@code overrides} names one. */
  public static KafkaConsumer<byte[], byte[]> readCommitted(
      Map<String, Object> base, Map<String, Object> overrides) {
    Map<String, Object> config = new HashMap<>(base);
    config.remove(ConsumerConfig.GROUP_ID_CONFIG);
    config.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    config.remove(ConsumerConfig.GROUP_PROTOCOL_CONFIG);
    config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    config.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    config.putAll(overrides);
    return new BoundedConsumer(config);
  }

  /** As above, and it replaces a record on the pipeline's topics that is past all bounds. */
  public static KafkaConsumer<byte[], byte[]> readCommitted(
      Map<String, Object> base, ResolverService.Pipeline pipeline, Map<String, Object> overrides) {
    Map<String, Object> bounded = new HashMap<>(base);
    bounded.putAll(pipeline.consumerBounds());
    return readCommitted(bounded, overrides);
  }

  public static List<TopicPartition> partitionsOf(
      KafkaConsumer<?, ?> consumer, List<String> topics) {
    return topics.stream()
        .flatMap(topic -> consumer.partitionsFor(topic).stream())
        .map(each -> new TopicPartition(each.topic(), each.partition()))
        .toList();
  }
}
