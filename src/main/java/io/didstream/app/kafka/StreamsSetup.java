package io.didstream.app.kafka;

import io.didstream.app.access.Needs;
import io.didstream.app.console.CommandException;
import io.didstream.app.settings.KafkaSettings;
import io.didstream.app.settings.Parsers;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.serdes.Topics;
import io.didstream.topology.BoundedStoreMemory;
import io.didstream.topology.DidstreamTopology;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.PipelineTopics;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.StreamsConfig;

/** The settings of the Streams application, read and checked before anything starts. */
public final class StreamsSetup {
  /** Streams' own default. */
  private static final long LONGEST_POLL_MILLIS = 100;

  private static final String GLOBAL_INTERCEPTORS =
      StreamsConfig.globalConsumerPrefix(ConsumerConfig.INTERCEPTOR_CLASSES_CONFIG);

  private final PipelineSettings pipeline;
  private final Map<String, String> passedThrough;
  private final int partitions;
  private final short replicas;
  private final int threads;
  private final long storeBytes;
  private final boolean resolves;
  private final boolean demo;
  private final NewInputs.StartFrom startFrom;
  private final List<String> dropUnread;
  private final StreamsConfig checked;

  public StreamsSetup(Settings settings) {
    passedThrough = new KafkaSettings(settings).all();
    partitions = settings.get(Setting.PARTITIONS, Parsers.range(1, 10_000));
    replicas = settings.get(Setting.REPLICATION_FACTOR, Parsers.range(1, 100), -1).shortValue();
    threads = settings.get(Setting.THREADS, Parsers.range(1, 1000), 0);
    storeBytes = settings.get(Setting.STORE_MEMORY, StreamsSetup::storeSize);
    resolves = settings.isOn(Setting.RESOLVER) && !settings.isOn(Setting.OFFLINE);
    demo = settings.isOn(Setting.DEMO);
    startFrom = settings.get(Setting.START_FROM, NewInputs.StartFrom::parse);
    if (startFrom == NewInputs.StartFrom.LATEST && !settings.isGiven(Setting.TOKENS_TOPIC)) {
      throw CommandException.usage("start-from applies only to the topics that tokens-topic names");
    }
    dropUnread = settings.get(Setting.DROP_UNREAD, Parsers::list, List.of());
    PipelineSettings configured = SettingsMapper.pipeline(settings);
    try {
      checked = new StreamsConfig(config(configured, "localhost:9092", Path.of(""), partitions));
      new ConsumerConfig(withDeserializers(checked.getMainConsumerConfigs("check", "check", 0)));
      Object largestRequest =
          checked.getProducerConfigs("check").get(ProducerConfig.MAX_REQUEST_SIZE_CONFIG);
      pipeline =
          configured.withMaxRecordBytes(
              Math.min(
                  configured.maxRecordBytes(), Integer.parseInt(String.valueOf(largestRequest))));
    } catch (KafkaException | IllegalArgumentException e) {
      throw CommandException.usage("Cannot use the Kafka settings: " + CommandException.reason(e));
    }
    try {
      // Only now are the changelogs' names known, which no other topic may have.
      topics();
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(CommandException.reason(e));
    }
    if (settings.isOn(Setting.SINGLE_USE) && !isExactlyOnce()) {
      throw CommandException.usage(
          "single-use needs processing.guarantee=exactly_once_v2, or a token could be valid twice");
    }
  }

  private boolean isExactlyOnce() {
    return StreamsConfig.EXACTLY_ONCE_V2.equals(
        checked.getString(StreamsConfig.PROCESSING_GUARANTEE_CONFIG));
  }

  private static Map<String, Object> withDeserializers(Map<String, Object> config) {
    config.put(ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    config.put(ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    return config;
  }

  private static long storeSize(String text) {
    long bytes = Parsers.size(text);
    if (bytes < 16 << 20) {
      throw new IllegalArgumentException("it must be at least 16MiB");
    }
    return bytes;
  }

  public PipelineSettings pipeline() {
    return pipeline;
  }

  NewInputs.StartFrom startFrom() {
    return startFrom;
  }

  List<String> dropUnread() {
    return dropUnread;
  }

  public PipelineTopics topics() {
    Map<String, String> changelogConfig = new HashMap<>();
    checked
        .originalsWithPrefix(StreamsConfig.TOPIC_PREFIX)
        .forEach((name, value) -> changelogConfig.put(name, String.valueOf(value)));
    return new PipelineTopics(
        pipeline,
        applicationId(pipeline),
        partitions,
        replicas,
        checked.getInt(StreamsConfig.REPLICATION_FACTOR_CONFIG).shortValue(),
        changelogConfig);
  }

  /** What {@code run} needs of the cluster, with the resolver or the demo if it has one. */
  public Needs needs(PipelineTopics topics) {
    Needs stream = Needs.ofStream(topics, isExactlyOnce());
    Topics names = pipeline.topics();
    return demo
        ? stream.and(
            Needs.ofWriter(
                "run", List.of(names.tokens(), names.resolutions(), names.statusLists())))
        : resolves ? stream.and(Needs.ofResolver(topics)) : stream;
  }

  /** Pipelines with different prefixes must not share a consumer group. */
  public String applicationId(PipelineSettings settings) {
    String name = settings.topics().prefix().replaceAll("[._-]+$", "");
    return passedThrough.getOrDefault(
        StreamsConfig.APPLICATION_ID_CONFIG, name.isEmpty() ? "didstream" : name);
  }

  /** Streams commits only between polls, so a poll must not wait longer than the interval. */
  private static long pollMillis(Properties config) {
    String name = StreamsConfig.COMMIT_INTERVAL_MS_CONFIG;
    long interval = (Long) ConfigDef.parseType(name, config.get(name), ConfigDef.Type.LONG);
    return Math.max(1, Math.min(interval, LONGEST_POLL_MILLIS));
  }

  /** The whole configuration: the topology's, then the program's, then the operator's. */
  public Properties config(
      PipelineSettings settings, String bootstrapServers, Path stateFolder, int tasks) {
    Map<String, Object> ours = DidstreamTopology.streamsConfig(settings);
    ours.put(StreamsConfig.APPLICATION_ID_CONFIG, applicationId(settings));
    ours.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
    ours.put(StreamsConfig.STATE_DIR_CONFIG, stateFolder.toString());
    ours.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, (int) replicas);
    // By default one thread more than the cores, to use a core while a thread awaits its commit.
    ours.put(
        StreamsConfig.NUM_STREAM_THREADS_CONFIG,
        threads > 0 ? threads : Math.min(tasks, Runtime.getRuntime().availableProcessors() + 1));
    ours.put(BoundedStoreMemory.BYTES_CONFIG, storeBytes);
    // A killed instance's partitions stand still for this long; Kafka's default is 45 s.
    ours.put(StreamsConfig.consumerPrefix(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG), 10_000);
    ours.put(StreamsConfig.consumerPrefix(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG), 1000);
    // New partitions of the tokens topic go unread for this long; Kafka's default is 5 minutes.
    ours.put(StreamsConfig.consumerPrefix(ConsumerConfig.METADATA_MAX_AGE_CONFIG), 30_000);

    Properties config = new Properties();
    config.putAll(ours);
    // A prefixed key overrides the bare one, so drop ours where the operator set the bare key.
    passedThrough
        .keySet()
        .forEach(
            key ->
                List.of("producer.", "consumer.").forEach(prefix -> config.remove(prefix + key)));
    config.putAll(passedThrough);
    config.putIfAbsent(StreamsConfig.POLL_MS_CONFIG, pollMillis(config));
    if (passedThrough.containsKey(GLOBAL_INTERCEPTORS)) {
      config.put(
          GLOBAL_INTERCEPTORS,
          ours.get(GLOBAL_INTERCEPTORS) + "," + passedThrough.get(GLOBAL_INTERCEPTORS));
    }
    return config;
  }
}
