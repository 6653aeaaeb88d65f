package io.didstream.topology;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.COMPRESSION_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.DELETE_RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import io.didstream.model.text.Internal;
import io.didstream.topology.admin.AdminCalls;
import io.didstream.topology.admin.TopicSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;

/**
 * The topics of one pipeline, as they are created. The start, the checks and the commands that are
 * printed for an administrator all follow this description.
 *
 * @param replicas -1 for the cluster's default
 * @param changelogConfig the operator's {@code topic.} settings for Streams, without that prefix
 */
@Internal
public record PipelineTopics(
    PipelineSettings settings,
    String applicationId,
    int partitions,
    short replicas,
    short changelogReplicas,
    Map<String, String> changelogConfig) {

  /**
   * The broker's timestamps keep a record with an old timestamp from expiring unread. Storing
   * batches uncompressed keeps a consumer from inflating one to gigabytes.
   */
  private static final Map<String, String> INPUT =
      Map.of(
          MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime", COMPRESSION_TYPE_CONFIG, "uncompressed");

  /** Throws an {@link IllegalArgumentException} if one topic has two uses. */
  public PipelineTopics {
    TopicNames.requireDistinct(settings, changelogNames(applicationId, true));
  }

  public PipelineTopics withPartitions(int count) {
    return new PipelineTopics(
        settings, applicationId, count, replicas, changelogReplicas, changelogConfig);
  }

  /**
   * The same, with a partition for each task: as many as the largest input has, or the ticks, which
   * keep the tasks of an input that was dropped. Unchanged if none of these exists.
   */
  public PipelineTopics withPartitionsIn(Admin admin) {
    List<String> names = new ArrayList<>(settings.inputs());
    names.add(settings.ticksTopic());
    return withPartitions(
        AdminCalls.partitions(admin, names).values().stream()
            .max(Integer::compare)
            .orElse(partitions));
  }

  /** The input that didstream creates. The user's own have no description, and are only read. */
  public TopicSpec tokens() {
    return deleting(settings.managedInput(), sized(INPUT, settings.maxRecordBytes()));
  }

  /** The topics that feed the global stores. */
  public List<TopicSpec> compacted() {
    return CompactedTopic.namesIn(settings.topics()).stream()
        .map(name -> compacted(name, replicas, settings.maxRecordBytes(), Map.of()))
        .toList();
  }

  /** A topic for documents or lists, with more required settings in {@code own}. */
  public static TopicSpec compacted(
      String name, short replicas, int maxRecordBytes, Map<String, String> own) {
    Map<String, String> required = new HashMap<>(own);
    required.put(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT);
    Map<String, String> preferred = sized(INPUT, maxRecordBytes);
    // Small segments, since every refresh writes a record and the active one is never compacted.
    preferred.put(SEGMENT_BYTES_CONFIG, Integer.toString(64 << 20));
    preferred.put(DELETE_RETENTION_MS_CONFIG, Long.toString(Duration.ofDays(30).toMillis()));
    return new TopicSpec(name, 1, replicas, required, preferred);
  }

  public TopicSpec lookups() {
    return deleting(
        settings.topics().lookups(),
        sized(retention(Duration.ofDays(1)), settings.maxRecordBytes()));
  }

  public TopicSpec ticks() {
    return deleting(settings.ticksTopic(), tasks(), retention(Duration.ofHours(1)));
  }

  /** The topic on which tasks hand tokens over, if single use is on. */
  public List<TopicSpec> once() {
    Map<String, String> config = sized(INPUT, settings.maxRecordBytes());
    return settings.singleUse()
        ? List.of(deleting(settings.onceTopic(), SingleUse.PARTITIONS, config))
        : List.of();
  }

  /** One for each partition of the largest input, or of the topic for single use. */
  public int tasks() {
    return settings.singleUse() ? Math.max(partitions, SingleUse.PARTITIONS) : partitions;
  }

  /** The verdicts and the retractions. */
  public List<TopicSpec> outputs() {
    return Stream.concat(settings.verdictTopics().stream(), Stream.of(settings.retractionsTopic()))
        .map(name -> deleting(name, sized(Map.of(), settings.maxRecordBytes())))
        .toList();
  }

  /** The pass topic, if there is one. */
  public List<TopicSpec> pass() {
    return Stream.ofNullable(settings.passTopic())
        .map(name -> deleting(name, sized(Map.of(), settings.maxRecordBytes())))
        .toList();
  }

  /** The changelogs, with the names and settings that Streams would give them. */
  public List<TopicSpec> changelogs() {
    Map<String, String> required = new HashMap<>(changelogConfig);
    required.putIfAbsent(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT);
    // The topology's own limit wins over the operator's, in Streams too.
    required.remove(MAX_MESSAGE_BYTES_CONFIG);
    Map<String, String> preferred = sized(Map.of(), settings.maxRecordBytes());
    return changelogNames(applicationId, settings.singleUse()).stream()
        .map(name -> new TopicSpec(name, tasks(), changelogReplicas, required, preferred))
        .toList();
  }

  private static List<String> changelogNames(String applicationId, boolean singleUse) {
    return TaskNames.PIPELINE.stores(singleUse).stream()
        .map(store -> applicationId + "-" + store + "-changelog")
        .toList();
  }

  /** What only the tasks write and read. The ticks come first. */
  public List<TopicSpec> internal() {
    return Stream.of(List.of(ticks()), changelogs(), once()).flatMap(List::stream).toList();
  }

  /** The topics that the resolver uses. */
  public List<TopicSpec> ofResolver() {
    return Stream.concat(compacted().stream(), Stream.of(lookups())).toList();
  }

  /** All that didstream creates if they are missing. */
  public List<TopicSpec> all() {
    return Stream.of(List.of(tokens()), ofResolver(), outputs(), pass(), internal())
        .flatMap(List::stream)
        .toList();
  }

  private TopicSpec deleting(String name, Map<String, String> own) {
    return deleting(name, partitions, own);
  }

  private TopicSpec deleting(String name, int count, Map<String, String> own) {
    Map<String, String> preferred = new HashMap<>(own);
    preferred.put(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE);
    return new TopicSpec(name, count, replicas, Map.of(), preferred);
  }

  private static Map<String, String> sized(Map<String, String> own, int maxRecordBytes) {
    Map<String, String> config = new HashMap<>(own);
    config.put(MAX_MESSAGE_BYTES_CONFIG, Integer.toString(maxRecordBytes));
    return config;
  }

  private static Map<String, String> retention(Duration time) {
    return Map.of(RETENTION_MS_CONFIG, Long.toString(time.toMillis()));
  }
}
