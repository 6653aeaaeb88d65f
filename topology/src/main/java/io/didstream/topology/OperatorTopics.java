package io.didstream.topology;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;

import io.didstream.topology.admin.AdminCalls;
import io.didstream.topology.admin.TopicCreator;
import io.didstream.topology.admin.TopicSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates, checks and grows the topics of the operator's uses. Streams creates the changelogs. */
final class OperatorTopics {
  private static final Logger LOG = LoggerFactory.getLogger(OperatorTopics.class);

  /** Under single use, records pass through the topics, and must outlast an outage there. */
  private static final Duration RETENTION = Duration.ofDays(7);

  private final Admin admin;
  private final PipelineSettings settings;
  private final List<OperatorNames> uses;
  private final TaskCounter counter;

  OperatorTopics(
      Admin admin, PipelineSettings settings, List<OperatorNames> uses, TaskCounter counter) {
    this.admin = admin;
    this.settings = settings;
    this.uses = uses;
    this.counter = counter;
  }

  /** Throws if a topic cannot be made ready. Several instances may call it at once. */
  void prepare(short replicas) {
    Map<String, TaskCounter.Tasks> tasks = counter.count(admin);
    require(settings.topics().lookups(), null);
    for (OperatorNames use : uses) {
      int partitions = tasksOf(use, tasks).verifying();
      prepare(use.ticksTopic(), partitions, replicas, use.changelogs());
      if (settings.singleUse()) {
        int found = prepare(use.onceTopic(), SingleUse.PARTITIONS, replicas, use.onceChangelogs());
        if (found != SingleUse.PARTITIONS) {
          throw new KafkaException(
              "%s has %d partitions, and single use needs exactly %d"
                  .formatted(use.onceTopic(), found, SingleUse.PARTITIONS));
        }
      }
    }
    grow(tasks);
  }

  private static TaskCounter.Tasks tasksOf(
      OperatorNames use, Map<String, TaskCounter.Tasks> tasks) {
    TaskCounter.Tasks count = tasks.get(use.ticksTopic());
    if (count == null) {
      throw new IllegalStateException(
          "The topology lacks the use '%s'. Build it after every call of verify, with the same builder"
              .formatted(use.use()));
    }
    return count;
  }

  /** Creates a topic that tasks read, checks it and their changelogs, and gives its partitions. */
  private int prepare(String topic, int partitions, short replicas, List<String> changelogs) {
    if (AdminCalls.partitions(admin, List.of(topic)).isEmpty()) {
      TopicCreator creator = TopicCreator.of(admin);
      Map<String, String> preferred =
          Map.of(
              CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE,
              RETENTION_MS_CONFIG, Long.toString(RETENTION.toMillis()),
              MAX_MESSAGE_BYTES_CONFIG, Integer.toString(settings.maxRecordBytes()));
      creator.create(new TopicSpec(topic, partitions, replicas, Map.of(), preferred));
      creator.refusals().forEach(refusal -> LOG.warn("{}", refusal));
    }
    // Without single use it has only ticks, which are small and can stand in for each other.
    if (settings.singleUse()) {
      require(topic, CLEANUP_POLICY_DELETE);
    }
    AdminCalls.partitions(admin, changelogs)
        .keySet()
        .forEach(changelog -> require(changelog, CLEANUP_POLICY_COMPACT));
    return AdminCalls.onceKnown(() -> AdminCalls.describe(admin, topic)).partitions().size();
  }

  private void require(String topic, @Nullable String policy) {
    Config config = AdminCalls.onceKnown(() -> AdminCalls.config(admin, topic));
    int limit = TopicFault.maxRecordBytes(config);
    if (limit < settings.maxRecordBytes()) {
      throw new KafkaException(
          "%s has max.message.bytes=%d. Raise that to %d, or lower PipelineSettings.withMaxRecordBytes"
              .formatted(topic, limit, settings.maxRecordBytes()));
    }
    String actual = AdminCalls.value(config, CLEANUP_POLICY_CONFIG);
    if (policy != null && actual != null && !actual.strip().equals(policy)) {
      throw new KafkaException(
          "%s has cleanup.policy=%s, under which records can be lost. Set it to %s"
              .formatted(topic, actual, policy));
    }
  }

  /** Adds partitions to the ticks and changelogs of each use whose input has grown. */
  void grow() {
    grow(counter.count(admin));
  }

  private void grow(Map<String, TaskCounter.Tasks> tasks) {
    for (OperatorNames use : uses) {
      List<String> topics = new ArrayList<>(List.of(use.ticksTopic()));
      topics.addAll(use.changelogs());
      Map<String, Integer> counts = AdminCalls.partitions(admin, topics);
      TaskCounter.Tasks wanted = tasksOf(use, tasks);
      int most = counts.values().stream().reduce(wanted.all(), Math::max);
      // Where an input was dropped, only the ticks keep the tasks that the changelogs still have.
      grow(List.of(use.ticksTopic()), counts, most > wanted.all() ? most : wanted.verifying());
      grow(use.changelogs(), counts, most);
    }
  }

  private void grow(List<String> topics, Map<String, Integer> counts, int partitions) {
    PartitionShortfall shortfall =
        new PartitionShortfall(
            partitions,
            topics.stream()
                .filter(topic -> counts.getOrDefault(topic, partitions) < partitions)
                .toList());
    try {
      shortfall.grow(admin);
    } catch (AuthorizationException | PolicyViolationException e) {
      throw new KafkaException(shortfall.problem() + ": " + e.getMessage(), e);
    }
  }
}
