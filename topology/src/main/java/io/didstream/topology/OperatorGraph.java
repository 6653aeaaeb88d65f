package io.didstream.topology;

import io.didstream.model.verdict.Retraction;
import io.didstream.serdes.Topics;
import io.didstream.verifier.Request;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.WallclockTimestampExtractor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Adds the operator's nodes to a {@code StreamsBuilder}. Each processor picks a child by its name.
 *
 * <pre>
 *   the application's stream ─┬─▶ verify ─▶ verdicts | retractions | lookups
 *               ┌─▶ ticks ────┘     │ │
 *               ├───────────────────┘ ▼ under single use
 *               └──── answers ◀──── once ─▶ lookups
 * </pre>
 */
final class OperatorGraph {
  static final String VERIFY = "verify";
  static final String VERDICTS = "verdicts";
  static final String RETRACTIONS = "retractions";
  static final String LOOKUPS_SINK = "lookups-sink";
  static final String TICKS_SINK = "ticks-sink";
  static final String HAND_OVERS_SINK = "hand-overs-sink";
  static final String ONCE = "once.verify";
  static final String ONCE_LOOKUPS_SINK = "once.lookups-sink";
  static final String ONCE_TICKS_SINK = "once.ticks-sink";
  static final String ANSWERS_SINK = "once.answers-sink";

  record Outputs<K, V>(KStream<K, WithVerdict<V>> verdicts, KStream<K, Retraction> retractions) {}

  private final StreamsBuilder builder;
  private final OperatorRuntime runtime;
  private final PipelineSettings settings;
  private final Topics topics;

  OperatorGraph(StreamsBuilder builder, OperatorRuntime runtime) {
    this.builder = builder;
    this.runtime = runtime;
    settings = runtime.settings;
    topics = settings.topics();
  }

  void addGlobalStores() {
    addGlobalStore(DidstreamTopology.RESOLUTIONS_STORE, topics.resolutions());
    addGlobalStore(DidstreamTopology.LISTS_STORE, topics.statusLists());
  }

  private void addGlobalStore(String name, String topic) {
    builder.addGlobalStore(
        DidstreamTopology.globalStore(name),
        topic,
        bytes(name + "-feed", new WallclockTimestampExtractor()),
        () -> new GlobalStoreUpdater(name, topic, runtime::instanceFor));
  }

  @SuppressWarnings("unchecked") // The processor gives each child only what that child takes.
  <K, V> Outputs<K, V> add(
      OperatorNames names,
      KStream<K, V> stream,
      RecordCodec<K, V> codec,
      Function<Record<K, V>, @Nullable Request> request) {
    KStream<?, ?> ticks =
        source(names.ticksTopic(), names.of("ticks-source"), OperatorTick::timeOf)
            .mapValues(value -> new OperatorTick(value), Named.as(names.of("ticks")));
    KStream<Object, Object> out =
        ((KStream<Object, Object>) stream)
            .merge((KStream<Object, Object>) ticks, Named.as(names.of("merge")))
            .processValues(
                () -> new OperatorProcessor<>(names, runtime, codec, request),
                Named.as(names.of(VERIFY)),
                addStores(names.stores(), false));
    KStream<byte[], byte[]> raw = (KStream<byte[], byte[]>) (KStream<?, ?>) out;
    raw.to(topics.lookups(), sink(names.of(LOOKUPS_SINK)));
    raw.to(names.ticksTopic(), toKeysPartition(names.of(TICKS_SINK)));
    if (settings.singleUse()) {
      raw.to(names.onceTopic(), toKeysPartition(names.of(HAND_OVERS_SINK)));
      addSingleUse(names);
    }
    // As these change the values, no optimization moves a later repartition in front of them.
    KStream<K, Object> keyed = (KStream<K, Object>) out;
    return new Outputs<>(
        keyed.mapValues(value -> (WithVerdict<V>) value, Named.as(names.of(VERDICTS))),
        keyed.mapValues(value -> (Retraction) value, Named.as(names.of(RETRACTIONS))));
  }

  private void addSingleUse(OperatorNames names) {
    KStream<byte[], byte[]> out =
        source(names.onceTopic(), names.of("once.source"), StreamTime::ofToken)
            .process(
                () -> new OnceProcessor(names, runtime),
                Named.as(names.of(ONCE)),
                addStores(names.onceStores(), true));
    out.to(topics.lookups(), sink(names.of(ONCE_LOOKUPS_SINK)));
    out.to(names.onceTopic(), toKeysPartition(names.of(ONCE_TICKS_SINK)));
    out.to(names.ticksTopic(), toKeysPartition(names.of(ANSWERS_SINK)));
  }

  private String[] addStores(TaskNames stores, boolean spends) {
    Serde<byte[]> bytes = Serdes.ByteArray();
    builder.addStateStore(
        DidstreamTopology.taskStore(stores.waitingStore(), Serdes.Long(), settings));
    builder.addStateStore(DidstreamTopology.taskStore(stores.watchesStore(), bytes, settings));
    if (spends) {
      builder.addStateStore(DidstreamTopology.taskStore(stores.spentStore(), bytes, settings));
    } else if (settings.singleUse()) {
      // It stays empty, since these tasks own no jti.
      builder.addStateStore(
          Stores.keyValueStoreBuilder(
                  Stores.inMemoryKeyValueStore(stores.spentStore()), bytes, bytes)
              .withLoggingDisabled());
    }
    return stores.stores(settings.singleUse()).toArray(String[]::new);
  }

  private KStream<byte[], byte[]> source(String topic, String name, TimestampExtractor time) {
    return builder.stream(
        topic, bytes(name, time).withOffsetResetPolicy(AutoOffsetReset.earliest()));
  }

  private static Consumed<byte[], byte[]> bytes(String name, TimestampExtractor time) {
    return Consumed.with(Serdes.ByteArray(), Serdes.ByteArray())
        .withTimestampExtractor(time)
        .withName(name);
  }

  private static Produced<byte[], byte[]> sink(String name) {
    return Produced.with(Serdes.ByteArray(), Serdes.ByteArray()).withName(name);
  }

  private static Produced<byte[], byte[]> toKeysPartition(String name) {
    return sink(name).withStreamPartitioner(DidstreamTopology.toKeysPartition());
  }
}
