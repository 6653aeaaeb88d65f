package io.didstream.topology;

import io.didstream.model.text.Internal;
import io.didstream.model.verdict.Status;
import io.didstream.serdes.Topics;
import io.didstream.topology.consumer.BoundedClients;
import io.didstream.verifier.Verifier;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.WallclockTimestampExtractor;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Adds didstream to a Kafka Streams application. */
public final class DidstreamTopology {
  static final String RESOLUTIONS_STORE = "didstream-resolutions";
  static final String LISTS_STORE = "didstream-status-lists";
  static final String WATCHES_STORE = "didstream-watches";
  static final String RETRACTIONS_SINK = "didstream-retractions-sink";
  static final String WAITING_STORE = "didstream-waiting";
  static final String LOOKUPS_SINK = "didstream-lookups-sink";
  static final String TICKS_SINK = "didstream-ticks-sink";
  static final String SPENT_STORE = "didstream-spent";
  static final String ONCE_SINK = "didstream-once-sink";
  static final String PASS_SINK = "didstream-pass-sink";

  private static final String TOKENS_SOURCE = "didstream-tokens-source";
  private static final String TICKS_SOURCE = "didstream-ticks-source";
  private static final String PROCESSOR = "didstream-verify";
  private static final int BATCH_BYTES = 256 << 10;

  /** Trades throughput for latency: a commit pauses its thread, but verdicts show only after it. */
  private static final long COMMIT_MILLIS = 150;

  private DidstreamTopology() {}

  /**
   * Adds the processors, stores and topics to a topology, which may be one that a {@code
   * StreamsBuilder} built. Run it with {@link #streamsConfig}. Without a {@link StoreGuard}, an
   * open transaction on the topic of documents can hide a key's removal for as long as it lasts.
   */
  public static Topology addTo(Topology topology, Verifier verifier, PipelineSettings settings) {
    addObserved(topology, verifier, settings, new PipelineListener() {});
    return topology;
  }

  /** The same, but no token is verified while the guard finds the stores out of date. */
  public static Topology addTo(
      Topology topology, Verifier verifier, PipelineSettings settings, StoreGuard guard) {
    addObserved(topology, verifier, settings, guard, new PipelineListener() {});
    return topology;
  }

  /** As {@link #addTo}, with a listener for the output. Returns a view of the state. */
  @Internal
  public static PipelineView addObserved(
      Topology topology, Verifier verifier, PipelineSettings settings, PipelineListener listener) {
    return add(topology, new InstanceState(verifier, settings, listener, null));
  }

  /** The same, under a guard. */
  @Internal
  public static PipelineView addObserved(
      Topology topology,
      Verifier verifier,
      PipelineSettings settings,
      StoreGuard guard,
      PipelineListener listener) {
    InstanceState instance = new InstanceState(verifier, settings, listener, guard.lease);
    guard.guarded = instance;
    return add(topology, instance);
  }

  static PipelineView add(Topology topology, InstanceState instance) {
    PipelineSettings settings = instance.settings;
    settings.requireDistinctTopics();
    Topics topics = settings.topics();
    Deserializer<byte[]> in = new ByteArrayDeserializer();
    Serializer<byte[]> out = new ByteArraySerializer();
    addGlobalStore(topology, RESOLUTIONS_STORE, topics.resolutions(), instance);
    addGlobalStore(topology, LISTS_STORE, topics.statusLists(), instance);

    AutoOffsetReset earliest = AutoOffsetReset.earliest();
    String[] inputs =
        settings.sources().stream()
            .filter(topic -> !topic.equals(settings.ticksTopic()))
            .toArray(String[]::new);
    topology.addSource(earliest, TOKENS_SOURCE, StreamTime::ofToken, in, in, inputs);
    topology.addSource(earliest, TICKS_SOURCE, StreamTime::ofTick, in, in, settings.ticksTopic());
    topology.addProcessor(
        PROCESSOR, () -> new VerifyProcessor(instance), TOKENS_SOURCE, TICKS_SOURCE);
    topology.addStateStore(taskStore(WAITING_STORE, Serdes.Long(), settings), PROCESSOR);
    topology.addStateStore(taskStore(WATCHES_STORE, Serdes.ByteArray(), settings), PROCESSOR);
    topology.addSink(RETRACTIONS_SINK, settings.retractionsTopic(), out, out, PROCESSOR);
    for (Status status : Status.values()) {
      topology.addSink(sinkOf(status), settings.verdictTopic(status), out, out, PROCESSOR);
    }
    topology.addSink(LOOKUPS_SINK, topics.lookups(), out, out, PROCESSOR);
    topology.addSink(TICKS_SINK, settings.ticksTopic(), out, out, toKeysPartition(), PROCESSOR);
    if (settings.singleUse()) {
      topology.addStateStore(taskStore(SPENT_STORE, Serdes.ByteArray(), settings), PROCESSOR);
      topology.addSink(ONCE_SINK, settings.onceTopic(), out, out, toKeysPartition(), PROCESSOR);
    }
    String pass = settings.passTopic();
    if (pass != null) {
      topology.addSink(PASS_SINK, pass, out, out, PROCESSOR);
    }
    return new PipelineView(instance);
  }

  private static void addGlobalStore(
      Topology topology, String name, String topic, InstanceState instance) {
    topology.addGlobalStore(
        globalStore(name),
        name + "-source",
        // A record's own timestamp may be negative, which would stop the stream or drop the record.
        new WallclockTimestampExtractor(),
        new ByteArrayDeserializer(),
        new ByteArrayDeserializer(),
        topic,
        name + "-feed",
        () -> new GlobalStoreUpdater(name, topic, context -> instance));
  }

  static StoreBuilder<?> globalStore(String name) {
    var supplier = new GlobalStoreSupplier(Stores.persistentKeyValueStore(name));
    return Stores.keyValueStoreBuilder(supplier, Serdes.ByteArray(), Serdes.ByteArray())
        .withLoggingDisabled();
  }

  static <K> StoreBuilder<?> taskStore(String name, Serde<K> keys, PipelineSettings settings) {
    String maxBytes = Integer.toString(settings.maxRecordBytes());
    return Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(name), keys, Serdes.ByteArray())
        .withLoggingEnabled(Map.of(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, maxBytes));
  }

  /** The Streams settings that the topology's guarantees depend on, and its tuning. */
  public static Map<String, Object> streamsConfig(PipelineSettings settings) {
    Map<String, Object> config = new HashMap<>();
    config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    config.put(
        StreamsConfig.globalConsumerPrefix(ConsumerConfig.INTERCEPTOR_CLASSES_CONFIG),
        TimestampRepair.class.getName());
    config.put(
        StreamsConfig.producerPrefix(ProducerConfig.MAX_REQUEST_SIZE_CONFIG),
        settings.maxRecordBytes());
    config.put(StreamsConfig.DEFAULT_CLIENT_SUPPLIER_CONFIG, BoundedClients.class);
    settings
        .consumerBounds()
        .forEach((name, value) -> config.put(StreamsConfig.consumerPrefix(name), value));
    // Streams then pauses a partition while it has any record queued, which the consumer can see.
    config.put(StreamsConfig.BUFFERED_RECORDS_PER_PARTITION_CONFIG, 0);
    config.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, BoundedStoreMemory.class);
    // Tokens and ticks need no order between them, so a task never waits for the other's fetch.
    config.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, -1);
    // A new instance copies the state of its whole share at once, and gets the tasks at the next
    // probe. By default it would get two tasks every ten minutes; a minute is the least allowed.
    config.put(StreamsConfig.MAX_WARMUP_REPLICAS_CONFIG, Integer.MAX_VALUE);
    config.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000L);
    config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, COMMIT_MILLIS);
    // A topic's limit applies to a whole batch, and the pass topic's may be small.
    config.put(
        StreamsConfig.producerPrefix(ProducerConfig.BATCH_SIZE_CONFIG),
        Math.min(BATCH_BYTES, settings.maxPassBytes()));
    // A transaction's first write often has to retry until the previous one has completed.
    config.put(StreamsConfig.producerPrefix(ProducerConfig.RETRY_BACKOFF_MS_CONFIG), 10);
    return config;
  }

  /** For records with a {@link TaskOutput#partitionKey}. */
  @SuppressWarnings("removal") // The interface's one abstract method is the deprecated one.
  static StreamPartitioner<byte[], byte[]> toKeysPartition() {
    return (topic, key, value, partitions) -> Optional.of(Set.of(ByteBuffer.wrap(key).getInt()));
  }

  static String sinkOf(Status status) {
    return switch (status) {
      case VALID -> "didstream-valid-sink";
      case INVALID -> "didstream-invalid-sink";
      case INDETERMINATE -> "didstream-indeterminate-sink";
    };
  }
}
