package io.didstream.topology;

import static org.apache.kafka.clients.consumer.ConsumerConfig.ISOLATION_LEVEL_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.BUFFER_MEMORY_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.MAX_REQUEST_SIZE_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.TRANSACTION_TIMEOUT_CONFIG;
import static org.apache.kafka.streams.StreamsConfig.APPLICATION_ID_CONFIG;
import static org.apache.kafka.streams.StreamsConfig.BOOTSTRAP_SERVERS_CONFIG;
import static org.apache.kafka.streams.StreamsConfig.COMMIT_INTERVAL_MS_CONFIG;
import static org.apache.kafka.streams.StreamsConfig.EXACTLY_ONCE_V2;
import static org.apache.kafka.streams.StreamsConfig.GROUP_PROTOCOL_CONFIG;
import static org.apache.kafka.streams.StreamsConfig.MAX_TASK_IDLE_MS_CONFIG;
import static org.apache.kafka.streams.StreamsConfig.PROCESSING_GUARANTEE_CONFIG;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;

/** Finds the settings of an application under which the operator cannot keep its promises. */
final class OperatorConfig {
  /** With the longest name of a use and of a store, a changelog's name stays within Kafka's 249. */
  private static final String LEGAL_APPLICATION_ID = "[A-Za-z0-9._-]{1,150}";

  /** Half a second of work before {@link CommitPacer} steps in, one costly token, and a commit. */
  private static final long TRANSACTION_MARGIN_MILLIS = 2000;

  private final StreamsConfig config;
  private final PipelineSettings settings;
  private final List<String> problems = new ArrayList<>();

  private OperatorConfig(StreamsConfig config, PipelineSettings settings) {
    this.config = config;
    this.settings = settings;
  }

  /** Returns the application's id, or throws with every setting that must change. */
  static String require(Map<?, ?> properties, PipelineSettings settings) {
    Map<Object, Object> all = new HashMap<>(properties);
    // A test driver needs none.
    all.putIfAbsent(BOOTSTRAP_SERVERS_CONFIG, "localhost:9092");
    StreamsConfig config = new StreamsConfig(all, false) {};
    OperatorConfig check = new OperatorConfig(config, settings);
    check.guarantees();
    check.sizes();
    check.times();
    if (!check.problems.isEmpty()) {
      throw new ConfigException(
          "didstream cannot verify under these settings. " + String.join(" ", check.problems));
    }
    return config.getString(APPLICATION_ID_CONFIG);
  }

  private void guarantees() {
    if (!config.getString(APPLICATION_ID_CONFIG).matches(LEGAL_APPLICATION_ID)) {
      refuse(
          APPLICATION_ID_CONFIG,
          "have 1 to 150 letters, digits, dots, hyphens and underscores",
          "it cannot be part of a topic's name");
    }
    if (!"classic".equalsIgnoreCase(config.getString(GROUP_PROTOCOL_CONFIG))) {
      refuse(
          GROUP_PROTOCOL_CONFIG,
          "be classic",
          "the broker lays out the tasks, whose number didstream must foresee");
    }
    String policy = StreamsConfig.topicPrefix(TopicConfig.CLEANUP_POLICY_CONFIG);
    Object given = config.originals().getOrDefault(policy, TopicConfig.CLEANUP_POLICY_COMPACT);
    if (!TopicConfig.CLEANUP_POLICY_COMPACT.equals(String.valueOf(given).strip())) {
      refuse(policy, "be compact or unset", "waiting records can expire from their changelog");
    }
    if (!isExactlyOnce()) {
      refuse(PROCESSING_GUARANTEE_CONFIG, "be " + EXACTLY_ONCE_V2, "a record can get two verdicts");
      return;
    }
    // Streams overrides the plain setting, but not one for a single kind of consumer.
    readCommitted(StreamsConfig.MAIN_CONSUMER_PREFIX, config.getMainConsumerConfigs("", "", 0));
    readCommitted(StreamsConfig.RESTORE_CONSUMER_PREFIX, config.getRestoreConsumerConfigs(""));
    readCommitted(StreamsConfig.GLOBAL_CONSUMER_PREFIX, config.getGlobalConsumerConfigs(""));
  }

  private boolean isExactlyOnce() {
    return EXACTLY_ONCE_V2.equals(config.getString(PROCESSING_GUARANTEE_CONFIG));
  }

  private void readCommitted(String prefix, Map<String, Object> consumer) {
    if (!"read_committed".equals(String.valueOf(consumer.get(ISOLATION_LEVEL_CONFIG)).strip())) {
      refuse(prefix + ISOLATION_LEVEL_CONFIG, "be read_committed", "aborted records would count");
    }
  }

  private void sizes() {
    for (String name : List.of(MAX_REQUEST_SIZE_CONFIG, BUFFER_MEMORY_CONFIG)) {
      if (ofProducer(name) < settings.maxRecordBytes()) {
        refuse(
            "The producer's " + name,
            "be at least PipelineSettings.maxRecordBytes, " + settings.maxRecordBytes(),
            "a large record that waits would fail its transaction for ever");
      }
    }
  }

  private void times() {
    long commit = config.getLong(COMMIT_INTERVAL_MS_CONFIG);
    long timeout = settings.lookupTimeout().toMillis();
    String belowTimeout = "be below PipelineSettings.lookupTimeout, " + timeout + " ms";
    if (timeout > 0 && config.getLong(MAX_TASK_IDLE_MS_CONFIG) >= timeout) {
      refuse(MAX_TASK_IDLE_MS_CONFIG, belowTimeout, "each tick would stall its task for longer");
    }
    if (!isExactlyOnce()) {
      // The default interval differs, and there is no transaction.
      return;
    }
    if (timeout > 0 && commit >= timeout) {
      refuse(COMMIT_INTERVAL_MS_CONFIG, belowTimeout, "a wait would end before its lookup is seen");
    }
    if (ofProducer(TRANSACTION_TIMEOUT_CONFIG) < commit + TRANSACTION_MARGIN_MILLIS) {
      refuse(
          TRANSACTION_TIMEOUT_CONFIG,
          "be at least " + TRANSACTION_MARGIN_MILLIS + " above " + COMMIT_INTERVAL_MS_CONFIG,
          "costly tokens could outlast every transaction");
    }
  }

  private long ofProducer(String name) {
    Object value =
        config
            .getProducerConfigs("")
            .getOrDefault(name, ProducerConfig.configDef().defaultValues().get(name));
    try {
      return Long.parseLong(String.valueOf(value).strip());
    } catch (NumberFormatException e) {
      throw new ConfigException(name, value, "Not a number");
    }
  }

  private void refuse(String setting, String cure, String otherwise) {
    problems.add(setting + " must " + cure + ", or " + otherwise + ".");
  }
}
