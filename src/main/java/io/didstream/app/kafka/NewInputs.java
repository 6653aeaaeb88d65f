package io.didstream.app.kafka;

import io.didstream.topology.PipelineSettings;
import io.didstream.topology.admin.AdminCalls;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies {@code start-from}, by committing the first offsets of each own input that the group has
 * none for. The stream itself always resets to the earliest offset. With {@code
 * auto.offset.reset=latest} it would also skip records after a restart before its first commit, on
 * a partition that is added, and when an offset falls out of range.
 */
record NewInputs(GroupOffsets offsets, PipelineSettings settings) {
  private static final Logger LOG = LoggerFactory.getLogger(NewInputs.class);

  /** The values of {@code start-from}. */
  enum StartFrom {
    EARLIEST,
    LATEST;

    static StartFrom parse(String text) {
      return switch (text.toLowerCase(Locale.ROOT)) {
        case "earliest" -> EARLIEST;
        case "latest" -> LATEST;
        default -> throw new IllegalArgumentException("it is not earliest or latest");
      };
    }
  }

  /** Call it once the topics exist, and before the stream starts. */
  void start(StartFrom from) {
    if (!settings.ownInputs().isEmpty() && !newAmong(offsets.committed().keySet()).isEmpty()) {
      offsets.exclusively(producer -> commitFirstOffsets(producer, from));
    }
  }

  private void commitFirstOffsets(Producer<byte[], byte[]> producer, StartFrom wanted) {
    TopicPartition ticks = new TopicPartition(settings.ticksTopic(), 0);
    boolean ranBefore =
        !offsets
            .inLog(List.of(ticks), OffsetSpec.latest(), IsolationLevel.READ_UNCOMMITTED)
            .containsValue(0L);
    Set<TopicPartition> committed = offsets.committed().keySet();
    List<String> topics = newAmong(committed);
    if (topics.isEmpty()) {
      return;
    }
    // Kafka forgets the offsets of a group that stays empty, and then every input looks new.
    boolean expired = ranBefore && committed.isEmpty();
    if (expired) {
      LOG.warn(
          "The offsets of the group {} have expired or were deleted. So that no record is skipped,"
              + " {} will be read from the start",
          offsets.group(),
          String.join(", ", topics));
    }
    boolean latest = wanted == StartFrom.LATEST && !expired;
    Map<TopicPartition, OffsetAndMetadata> first = new HashMap<>();
    offsets
        .inLog(
            TopicAdmin.partitionsOf(offsets.admin(), topics),
            latest ? OffsetSpec.latest() : OffsetSpec.earliest(),
            // The records of a transaction that is open now count as later ones.
            IsolationLevel.READ_COMMITTED)
        .forEach((partition, offset) -> first.put(partition, new OffsetAndMetadata(offset)));
    offsets.commit(producer, first, () -> true);
    LOG.info("Reading {} from the {}", String.join(", ", topics), latest ? "end" : "start");

    // A tick does no harm, and the end offset that it leaves outlasts the group's offsets.
    producer.beginTransaction();
    AdminCalls.await(
        producer.send(
            new ProducerRecord<>(ticks.topic(), 0, new byte[Integer.BYTES], new byte[0])));
    producer.commitTransaction();
  }

  private List<String> newAmong(Set<TopicPartition> committed) {
    List<String> topics = new ArrayList<>(settings.ownInputs());
    // didstream's topic for tokens is never new: all that it holds was sent to be verified.
    topics.remove(settings.topics().tokens());
    committed.forEach(partition -> topics.remove(partition.topic()));
    return topics;
  }
}
