package io.didstream.app.kafka;

import static io.didstream.topology.admin.AdminCalls.await;
import static java.util.Objects.requireNonNull;

import io.didstream.app.access.Needs;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Reads and writes the offsets of the pipeline's group from outside it. Writes go through a
 * transaction, since Kafka takes an admin client's only while the group is empty.
 */
record GroupOffsets(Cluster cluster, Admin admin, String group) {
  private static final int TRIES = 10;
  private static final int TRANSACTION_MILLIS = 10_000;

  /** The last committed offsets, whatever transactions are open. */
  Map<TopicPartition, OffsetAndMetadata> committed() {
    return list(false);
  }

  /** The same, but Kafka leaves out each partition on which a transaction is open. */
  Map<TopicPartition, OffsetAndMetadata> stable() {
    return list(true);
  }

  private Map<TopicPartition, OffsetAndMetadata> list(boolean stable) {
    var options = new ListConsumerGroupOffsetsOptions().requireStable(stable);
    Map<TopicPartition, OffsetAndMetadata> offsets =
        new HashMap<>(
            await(admin.listConsumerGroupOffsets(group, options).partitionsToOffsetAndMetadata()));
    offsets.values().removeIf(Objects::isNull);
    return offsets;
  }

  /** Whether a member has a partition of this topic, or the group is rebalancing. */
  boolean mayBeReading(String topic) {
    ConsumerGroupDescription description;
    try {
      description =
          requireNonNull(await(admin.describeConsumerGroups(List.of(group)).all()).get(group));
    } catch (GroupIdNotFoundException neverRan) {
      return false;
    }
    return !List.of(GroupState.DEAD, GroupState.EMPTY, GroupState.STABLE)
            .contains(description.groupState())
        || description.members().stream()
            .flatMap(member -> member.assignment().topicPartitions().stream())
            .anyMatch(partition -> partition.topic().equals(topic));
  }

  /** The first or the last offsets in the partitions' logs. */
  Map<TopicPartition, Long> inLog(
      Collection<TopicPartition> partitions, OffsetSpec which, IsolationLevel isolation) {
    Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
    partitions.forEach(partition -> wanted.put(partition, which));
    Map<TopicPartition, Long> offsets = new HashMap<>();
    await(admin.listOffsets(wanted, new ListOffsetsOptions(isolation)).all())
        .forEach((partition, found) -> offsets.put(partition, found.offset()));
    return offsets;
  }

  /**
   * Runs the work while no other instance can commit in this way. All share one transactional id,
   * so one that starts later fences this one, whose work is then run again.
   */
  void exclusively(Consumer<Producer<byte[], byte[]>> work) {
    Map<String, Object> config = cluster.clientConfig("producer");
    config.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, Needs.inputsTransactionalId(group));
    config.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, TRANSACTION_MILLIS);
    for (int tries = 1; ; tries++) {
      var producer =
          new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
      try {
        producer.initTransactions();
        work.accept(producer);
        return;
      } catch (AuthorizationException | TimeoutException | InterruptException e) {
        throw e;
      } catch (KafkaException fenced) {
        if (tries == TRIES) {
          throw fenced;
        }
        LockSupport.parkNanos(
            Duration.ofMillis(ThreadLocalRandom.current().nextLong(200L * tries)).toNanos());
      } finally {
        producer.close(Duration.ZERO);
      }
    }
  }

  /**
   * Commits the offsets if {@code stillRight} holds once they are pending. From then on a member
   * that gets one of these partitions waits for the outcome before it reads.
   */
  void commit(
      Producer<byte[], byte[]> producer,
      Map<TopicPartition, OffsetAndMetadata> offsets,
      BooleanSupplier stillRight) {
    producer.beginTransaction();
    producer.sendOffsetsToTransaction(offsets, outsider());
    if (stillRight.getAsBoolean()) {
      producer.commitTransaction();
    } else {
      producer.abortTransaction();
    }
  }

  /** What a consumer says of itself before it has joined. */
  private ConsumerGroupMetadata outsider() {
    try (KafkaConsumer<byte[], byte[]> unjoined =
        cluster.consumer(Map.of(ConsumerConfig.GROUP_ID_CONFIG, group))) {
      return unjoined.groupMetadata();
    }
  }
}
