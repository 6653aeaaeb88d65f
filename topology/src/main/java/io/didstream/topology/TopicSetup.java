package io.didstream.topology;

import static io.didstream.topology.admin.AdminCalls.await;
import static io.didstream.topology.admin.AdminCalls.onceKnown;
import static io.didstream.topology.admin.AdminCalls.value;

import io.didstream.model.text.Internal;
import io.didstream.topology.admin.AdminCalls;
import io.didstream.topology.admin.TopicCreator;
import io.didstream.topology.admin.TopicSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.TopicConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, and reads what the pipeline must know of the others. */
public final class TopicSetup {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

  /**
   * What {@link #prepare} found out about the topics.
   *
   * @param settings the given ones, with records no larger than every topic takes
   * @param partitions how many tasks there are: one for each partition of the largest input
   * @param compactedTopicIds changes when a compacted topic is recreated
   * @param tombstonesKept an instance that was away for longer may have missed a tombstone
   */
  public record Found(
      PipelineSettings settings,
      int partitions,
      String compactedTopicIds,
      Duration tombstonesKept) {}

  private final Admin admin;
  private final PipelineSettings settings;
  private final Set<String> existing;

  private TopicSetup(Admin admin, PipelineSettings settings) {
    this.admin = admin;
    this.settings = settings;
    existing = await(admin.listTopics().names());
    CompactedTopic.namesIn(settings.topics()).forEach(topic -> requireNoRepair(topic, existing));
  }

  /**
   * Makes the topics ready. Several instances may do so at once.
   *
   * @param replicas of a new topic, or -1 for the cluster's default
   * @throws IllegalArgumentException if one topic has two uses, or an own input does not exist
   * @throws KafkaException if the cluster refuses, or an existing topic cannot serve. The compacted
   *     topics need one partition and {@code cleanup.policy=compact}, unless {@link
   *     PipelineSettings#withUnsafeTopicsAllowed} is set
   */
  public static Found prepare(
      Admin admin,
      PipelineSettings settings,
      String applicationId,
      int partitions,
      short replicas) {
    PipelineTopics topics =
        new PipelineTopics(settings, applicationId, partitions, replicas, replicas, Map.of());
    Found found = new TopicSetup(admin, settings).forStream(topics, true);
    PartitionShortfall shortfall = PartitionShortfall.find(admin, topics);
    try {
      shortfall.grow(admin);
    } catch (KafkaException e) {
      throw new KafkaException(shortfall.problem() + ": " + e.getMessage(), e);
    }
    return found;
  }

  /** Creates every topic, and leaves a {@link PartitionShortfall} to the caller. */
  @Internal
  public static Found prepareStream(Admin admin, PipelineTopics topics) {
    return new TopicSetup(admin, topics.settings()).forStream(topics, false);
  }

  /** Touches only the topics that the resolver uses. */
  @Internal
  public static Found prepareResolver(Admin admin, PipelineTopics topics) {
    TopicSetup setup = new TopicSetup(admin, topics.settings());
    setup.create(topics.ofResolver());
    return setup.found(topics.settings(), topics.partitions());
  }

  /**
   * @param embedded whether the stream is someone else's, whose {@code topic.} settings are unknown
   */
  private Found forStream(PipelineTopics wanted, boolean embedded) {
    requireOwnInputs(admin, settings);
    create(List.of(wanted.withPartitionsIn(admin).tokens()));
    // Another instance may have created it first, with other partitions.
    describe(wanted.tokens().name());
    PipelineTopics topics = wanted.withPartitionsIn(admin);
    List<TopicSpec> leftToStreams =
        embedded ? topics.changelogs().stream().filter(this::streamsCanCreate).toList() : List.of();
    create(
        topics.all().stream()
            .filter(topic -> !topic.equals(topics.tokens()) && !leftToStreams.contains(topic))
            .toList());

    List<TopicSpec> written = new ArrayList<>(topics.outputs());
    written.add(topics.lookups());
    written.addAll(topics.once());
    written.addAll(topics.changelogs());
    written.removeAll(leftToStreams);
    PipelineSettings fitted = settings;
    for (TopicSpec topic : written) {
      Config config = config(topic.name());
      for (TopicFault fault : TopicFault.find(topics, topic, config)) {
        if (fault.severity() == TopicFault.Severity.FATAL) {
          throw new KafkaException(fault.message());
        } else if (fault.severity() != TopicFault.Severity.ADVICE) {
          LOG.warn("{}", fault.message());
        }
      }
      // Before Kafka 4, a segment may be smaller than any limit that the pipeline can keep.
      int taken = Math.max(maxSentBytes(config), PipelineSettings.SMALLEST_RECORD_LIMIT);
      fitted = fitted.withMaxRecordBytes(Math.min(taken, fitted.maxRecordBytes()));
    }
    if (fitted.maxRecordBytes() < settings.maxRecordBytes()) {
      LOG.info("Records are kept within {} bytes, which all topics take", fitted.maxRecordBytes());
    }
    for (TopicSpec pass : topics.pass()) {
      Config config = config(pass.name());
      TopicFault.find(topics, pass, config).forEach(fault -> LOG.warn("{}", fault.message()));
      fitted = fitted.withPassLimits(maxSentBytes(config), TopicFault.isCompacted(config));
    }
    return found(fitted, topics.tasks());
  }

  /** Throws an {@link IllegalArgumentException} unless each of the user's own inputs exists. */
  @Internal
  public static void requireOwnInputs(Admin admin, PipelineSettings settings) {
    List<String> missing = new ArrayList<>(settings.ownInputs());
    missing.removeAll(AdminCalls.partitions(admin, settings.ownInputs()).keySet());
    if (!missing.isEmpty()) {
      throw new IllegalArgumentException(
          "There is no topic "
              + String.join(" or ", missing)
              + ". didstream creates none that tokens-topic names: check the name, or create it");
    }
  }

  /**
   * A broker that compresses a batch checks its size again, and random bytes grow a little. A
   * cluster that does not report the codec is taken to have Kafka's default.
   */
  private static int maxSentBytes(Config config) {
    int limit = TopicFault.maxRecordBytes(config);
    String codec = value(config, TopicConfig.COMPRESSION_TYPE_CONFIG);
    return codec == null || codec.equals("producer") || codec.equals("uncompressed")
        ? limit
        : Math.max(0, limit - limit / 64 - 64);
  }

  private Found found(PipelineSettings fitted, int partitions) {
    List<CompactedTopic> compacted =
        CompactedTopic.namesIn(settings.topics()).stream().map(this::checked).toList();
    return new Found(
        fitted,
        partitions,
        CompactedTopic.idsOf(compacted),
        Collections.min(compacted.stream().map(TopicSetup::tombstonesKeptBy).toList()));
  }

  /** Until its repair has ended, a topic may hold only some of its entries. */
  private static void requireNoRepair(String topic, Set<String> existing) {
    if (existing.contains(CompactedTopic.backupOf(topic))) {
      throw new CompactedTopic.UnsafeException(CompactedTopic.unfinishedRepairOf(topic));
    }
  }

  private CompactedTopic checked(String name) {
    CompactedTopic topic = new CompactedTopic(describe(name), config(name));
    topic.requireSafe(settings);
    if (!topic.isSafe()) {
      LOG.warn("{}", topic.warning());
    }
    return topic;
  }

  private static Duration tombstonesKeptBy(CompactedTopic topic) {
    String millis = value(topic.config(), TopicConfig.DELETE_RETENTION_MS_CONFIG);
    if (millis == null) {
      LOG.warn("{}", TopicFault.unreported(topic.name(), TopicConfig.DELETE_RETENTION_MS_CONFIG));
      return Duration.ZERO;
    }
    return Duration.ofMillis(Long.parseLong(millis));
  }

  private void create(List<TopicSpec> topics) {
    TopicCreator creator = TopicCreator.of(admin);
    try {
      topics.stream().filter(topic -> !existing.contains(topic.name())).forEach(creator::create);
    } finally {
      creator.refusals().forEach(refusal -> LOG.warn("{}", refusal));
    }
  }

  /** Streams asks for a timestamp type too, and does not try again with fewer settings. */
  private boolean streamsCanCreate(TopicSpec changelog) {
    if (existing.contains(changelog.name())) {
      return false;
    }
    Map<String, String> config = changelog.config();
    config.put(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "CreateTime");
    NewTopic request = changelog.without(List.of()).configs(config);
    try {
      await(
          admin.createTopics(List.of(request), new CreateTopicsOptions().validateOnly(true)).all());
      return true;
    } catch (KafkaException e) {
      return !TopicCreator.isRefusal(e);
    }
  }

  private TopicDescription describe(String topic) {
    return onceKnown(() -> AdminCalls.describe(admin, topic));
  }

  private Config config(String topic) {
    return onceKnown(() -> AdminCalls.config(admin, topic));
  }
}
