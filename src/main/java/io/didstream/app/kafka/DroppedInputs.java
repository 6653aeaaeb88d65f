package io.didstream.app.kafka;

import static io.didstream.topology.admin.AdminCalls.await;
import static java.util.Objects.requireNonNull;

import io.didstream.app.console.CommandException;
import io.didstream.topology.PipelineSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The topics that the group has offsets for, and that the stream no longer reads. One with unread
 * records is refused. Its producers may go on afterwards, so a drop that was accepted is noted in
 * the metadata of its offsets. Those stay, and a topic that is listed again resumes from them.
 */
final class DroppedInputs {
  private static final Logger LOG = LoggerFactory.getLogger(DroppedInputs.class);

  /**
   * Streams reads metadata as base64 with a version first, and passes over one it does not know.
   */
  private static final String DROPPED = "didstreamDropped";

  private final GroupOffsets offsets;
  private final Set<String> unmarked = new TreeSet<>();

  /** The topics that are read now, and whose drop a later start must be able to see. */
  private final Set<String> read = new TreeSet<>();

  private DroppedInputs(GroupOffsets offsets) {
    this.offsets = offsets;
  }

  /** Throws if a dropped input has unread records, and {@code forced} does not name it. */
  static DroppedInputs check(GroupOffsets offsets, PipelineSettings settings, List<String> forced) {
    DroppedInputs dropped = new DroppedInputs(offsets);
    Set<String> existing = await(offsets.admin().listTopics().names());
    if (settings.optionalSources().stream()
        .noneMatch(topic -> existing.contains(topic) || settings.sources().contains(topic))) {
      return dropped;
    }
    dropped.read.addAll(settings.sources());
    dropped.read.remove(settings.ticksTopic());
    Map<TopicPartition, OffsetAndMetadata> committed = offsets.committed();
    Set<String> topics = notMarkedIn(committed);
    if (committed.isEmpty()) {
      // Tokens may have been sent to a pipeline that has yet to commit.
      topics.add(settings.topics().tokens());
    }
    topics.retainAll(existing);
    settings.sources().forEach(topics::remove);

    List<String> unread =
        topics.stream().filter(topic -> dropped.hasUnread(topic, committed, settings)).toList();
    if (!forced.containsAll(unread)) {
      throw CommandException.usage(
          ("These settings no longer read %s, where unread records would get no verdict. Run with"
                  + " the earlier settings until those are read, or give them up with"
                  + " drop-unread=%s")
              .formatted(String.join(" and ", unread), String.join(",", unread)));
    }
    unread.forEach(topic -> LOG.warn("The unread records of {} get no verdict", topic));
    dropped.unmarked.addAll(topics);
    return dropped;
  }

  /** Offsets alone cannot tell: transactions' markers and aborted records take some too. */
  private boolean hasUnread(
      String topic, Map<TopicPartition, OffsetAndMetadata> committed, PipelineSettings settings) {
    List<TopicPartition> partitions = TopicAdmin.partitionsOf(offsets.admin(), List.of(topic));
    Map<TopicPartition, Long> ends =
        offsets.inLog(partitions, OffsetSpec.latest(), IsolationLevel.READ_UNCOMMITTED);
    Map<TopicPartition, Long> stable =
        offsets.inLog(partitions, OffsetSpec.latest(), IsolationLevel.READ_COMMITTED);
    if (!stable.equals(ends)) {
      // Records are coming, or a transaction is open.
      return true;
    }
    try (SourceReader reader = new SourceReader(offsets.cluster(), settings)) {
      for (TopicPartition partition : partitions) {
        OffsetAndMetadata next = committed.get(partition);
        long from = next == null ? 0 : next.offset();
        if (from < requireNonNull(ends.get(partition))
            && reader.firstFrom(partition, from) != null) {
          return true;
        }
      }
      return false;
    } catch (AuthorizationException cannotLook) {
      return true;
    }
  }

  /**
   * Gives each topic that is read offsets that are not marked. Streams commits none until a record
   * comes, and one that comes while it is down would then be dropped unseen. Call it once the new
   * inputs have their first offsets, and before the stream starts.
   */
  void noteRead() {
    try {
      if (!read.isEmpty() && !unnoted(offsets.committed()).isEmpty()) {
        offsets.exclusively(this::noteRead);
      }
    } catch (KafkaException e) {
      LOG.warn(
          "Cannot note which topics are read, so a later start may drop one unseen: {}",
          CommandException.reason(e));
    }
  }

  private void noteRead(Producer<byte[], byte[]> producer) {
    Map<TopicPartition, OffsetAndMetadata> committed = offsets.committed();
    // An instance that reads one has noted it already.
    List<String> topics =
        unnoted(committed).stream().filter(topic -> !offsets.mayBeReading(topic)).toList();
    if (topics.isEmpty()) {
      return;
    }
    Map<TopicPartition, OffsetAndMetadata> next = new HashMap<>();
    offsets
        .inLog(
            TopicAdmin.partitionsOf(offsets.admin(), topics),
            OffsetSpec.earliest(),
            IsolationLevel.READ_COMMITTED)
        .forEach(
            (partition, first) -> {
              OffsetAndMetadata last = committed.get(partition);
              next.put(partition, new OffsetAndMetadata(last == null ? first : last.offset()));
            });
    offsets.commit(
        producer,
        next,
        () ->
            topics.stream().noneMatch(offsets::mayBeReading)
                && unnoted(offsets.committed()).containsAll(topics));
  }

  private Set<String> unnoted(Map<TopicPartition, OffsetAndMetadata> committed) {
    Set<String> topics = new TreeSet<>(read);
    topics.removeAll(notMarkedIn(committed));
    return topics;
  }

  private static Set<String> notMarkedIn(Map<TopicPartition, OffsetAndMetadata> committed) {
    Set<String> topics = new TreeSet<>();
    committed.forEach(
        (partition, offset) -> {
          if (!DROPPED.equals(offset.metadata())) {
            topics.add(partition.topic());
          }
        });
    return topics;
  }

  /**
   * Notes the drop of each topic that no instance reads any more. Call it again and again: during a
   * rolling change, instances with the earlier settings still do.
   */
  void mark() {
    for (String topic : List.copyOf(unmarked)) {
      try {
        if (!offsets.mayBeReading(topic)) {
          offsets.exclusively(producer -> mark(producer, topic));
        }
      } catch (RetriableException | InterruptException e) {
        LOG.debug("The drop of {} is not noted yet: {}", topic, CommandException.reason(e));
      } catch (KafkaException e) {
        unmarked.remove(topic);
        LOG.warn(
            "Cannot note that {} was dropped, so a later start may need drop-unread: {}",
            topic,
            CommandException.reason(e));
      }
    }
  }

  /** Writing an outdated offset would double verdicts, so each must be shown to be the last. */
  private void mark(Producer<byte[], byte[]> producer, String topic) {
    Map<TopicPartition, OffsetAndMetadata> last = marked(offsets.stable(), topic);
    if (!last.isEmpty()) {
      offsets.commit(
          producer,
          last,
          () -> !offsets.mayBeReading(topic) && last.equals(marked(offsets.committed(), topic)));
    }
    if (!notMarkedIn(offsets.committed()).contains(topic)) {
      unmarked.remove(topic);
    }
  }

  private static Map<TopicPartition, OffsetAndMetadata> marked(
      Map<TopicPartition, OffsetAndMetadata> all, String topic) {
    Map<TopicPartition, OffsetAndMetadata> marked = new HashMap<>();
    all.forEach(
        (partition, offset) -> {
          if (partition.topic().equals(topic)) {
            marked.put(partition, new OffsetAndMetadata(offset.offset(), DROPPED));
          }
        });
    return marked;
  }
}
