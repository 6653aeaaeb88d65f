package io.didstream.topology;

import static io.didstream.topology.admin.AdminCalls.value;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.COMPRESSION_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.DELETE_RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import io.didstream.model.text.Internal;
import io.didstream.topology.admin.TopicSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Config;
import org.jspecify.annotations.Nullable;

/**
 * A setting of an existing topic that is worse than the one that didstream would give it. {@link
 * CompactedTopic} judges the cleanup policy of the topics that feed the global stores.
 *
 * @param cure the {@code name=value} to set, or null if the cluster does not report the setting
 */
@Internal
public record TopicFault(Severity severity, String message, @Nullable String cure) {
  /** Kafka's default limit is 12 bytes more. */
  private static final int ASSUMED_RECORD_BYTES = 1 << 20;

  /** How bad a fault is. */
  @Internal
  public enum Severity {
    /** The pipeline does not start. */
    FATAL,
    /** The pipeline starts, and can lose records. */
    LOSSY,
    /** The setting cannot be checked. */
    UNKNOWN,
    /** The pipeline is correct, at some cost. */
    ADVICE
  }

  public static List<TopicFault> find(PipelineTopics pipeline, TopicSpec topic, Config actual) {
    List<TopicFault> faults = new ArrayList<>();
    for (Map.Entry<String, String> wanted : topic.config().entrySet()) {
      TopicFault fault =
          compare(
              pipeline, topic, wanted.getKey(), wanted.getValue(), value(actual, wanted.getKey()));
      if (fault != null) {
        faults.add(fault);
      }
    }
    return faults;
  }

  private static @Nullable TopicFault compare(
      PipelineTopics pipeline, TopicSpec topic, String name, String wanted, @Nullable String has) {
    boolean isPolicy = name.equals(CLEANUP_POLICY_CONFIG) && !pipeline.compacted().contains(topic);
    boolean isFloor =
        name.equals(MAX_MESSAGE_BYTES_CONFIG) || name.equals(DELETE_RETENTION_MS_CONFIG);
    boolean isExact =
        name.equals(COMPRESSION_TYPE_CONFIG) || name.equals(MESSAGE_TIMESTAMP_TYPE_CONFIG);
    if (!(isPolicy || isFloor || isExact) || wanted.equals(has)) {
      return null;
    }
    if (has == null) {
      return new TopicFault(Severity.UNKNOWN, unreported(topic.name(), name), null);
    }
    String cure = name + "=" + wanted;
    if (isPolicy) {
      return ofPolicy(pipeline, topic, has, cure);
    }
    if (isFloor && Long.parseLong(has) >= Long.parseLong(wanted)) {
      return null;
    }
    if (pipeline.pass().contains(topic)) {
      return new TopicFault(
          Severity.ADVICE,
          topic.name() + " has " + name + "=" + has + ", so a larger record is overloaded",
          cure);
    }
    if (name.equals(MAX_MESSAGE_BYTES_CONFIG)
        && Long.parseLong(has) < PipelineSettings.SMALLEST_RECORD_LIMIT
        && !topic.equals(pipeline.tokens())
        && !pipeline.compacted().contains(topic)) {
      return new TopicFault(
          Severity.FATAL,
          "The max.message.bytes of %s is too small: it must be at least %d bytes"
              .formatted(topic.name(), PipelineSettings.SMALLEST_RECORD_LIMIT),
          cure);
    }
    return new TopicFault(
        Severity.ADVICE,
        topic.name() + " has " + name + "=" + has + ", so " + TopicSpec.costWithout(name),
        cure);
  }

  private static @Nullable TopicFault ofPolicy(
      PipelineTopics pipeline, TopicSpec topic, String policy, String cure) {
    if (pipeline.changelogs().contains(topic)) {
      // Were a spent token to expire from it, it would be valid again.
      if (topic.name().endsWith("-spent-changelog")) {
        return new TopicFault(
            Severity.FATAL,
            "%s has cleanup.policy=%s, so a token could be used twice"
                .formatted(topic.name(), policy),
            cure);
      }
      return new TopicFault(
          Severity.LOSSY,
          "%s has cleanup.policy=%s, so waiting tokens and watches can expire from it"
              .formatted(topic.name(), policy),
          cure);
    }
    if (!policy.contains(CLEANUP_POLICY_COMPACT)) {
      return null;
    }
    if (pipeline.pass().contains(topic)) {
      return new TopicFault(
          Severity.ADVICE,
          topic.name() + " is compacted, so a record with no key is overloaded",
          cure);
    }
    if (pipeline.outputs().contains(topic) || pipeline.once().contains(topic)) {
      return new TopicFault(
          Severity.FATAL,
          topic.name() + " is compacted, which would lose verdicts and refuse those with no key",
          cure);
    }
    // Of several ticks or lookups under one key, the last one does the work of all.
    return topic.equals(pipeline.tokens())
        ? new TopicFault(
            Severity.LOSSY,
            topic.name() + " is compacted, so a token can give way to a later one with its key",
            cure)
        : null;
  }

  static String unreported(String topic, String setting) {
    return "The cluster does not report the %s of %s, so %s"
        .formatted(
            setting,
            topic,
            switch (setting) {
              case MAX_MESSAGE_BYTES_CONFIG -> "it is taken to be 1 MiB";
              case DELETE_RETENTION_MS_CONFIG -> "the stores are rebuilt at every start";
              default -> "it cannot be checked";
            });
  }

  public static boolean isCompacted(Config config) {
    String policy = value(config, CLEANUP_POLICY_CONFIG);
    return policy != null && policy.contains(CLEANUP_POLICY_COMPACT);
  }

  /** The largest record that a topic with these settings takes. It must also fit one segment. */
  public static int maxRecordBytes(Config config) {
    String limit = value(config, MAX_MESSAGE_BYTES_CONFIG);
    String segment = value(config, SEGMENT_BYTES_CONFIG);
    return Math.min(
        limit == null ? ASSUMED_RECORD_BYTES : Integer.parseInt(limit),
        segment == null ? Integer.MAX_VALUE : Integer.parseInt(segment));
  }
}
