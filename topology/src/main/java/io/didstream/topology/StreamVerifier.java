package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.Retraction;
import io.didstream.resolver.FetchSettings;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Function;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Verifies the tokens in an application's own streams. Make one for each {@code StreamsBuilder}:
 *
 * <pre>{@code
 * StreamVerifier didstream = new StreamVerifier(builder, verifier, settings, properties);
 * KStream<String, WithVerdict<Order>> checked =
 *     didstream.verify("buyer", orders, keys, values, order -> Request.of(order.value().token()));
 * didstream.runResolver(FetchSettings.defaults());
 * didstream.createStreams(builder.build()).start();
 * }</pre>
 *
 * <p>The topology runs only in a {@code KafkaStreams} from {@link #createStreams}, or in a {@code
 * TopologyTestDriver}.
 */
public final class StreamVerifier {
  private final PipelineSettings settings;
  private final Properties properties = new Properties();
  private final String applicationId;
  private final OperatorRuntime runtime;
  private final OperatorGraph graph;
  private final List<OperatorNames> uses = new ArrayList<>();
  private final IdentityHashMap<KStream<?, ?>, KStream<?, Retraction>> retractions =
      new IdentityHashMap<>();
  private @Nullable FetchSettings fetching;
  private boolean created;

  /**
   * Adds the global stores of documents and status lists, which all uses share.
   *
   * @param settings the topics' prefix and the limits. Inputs and outputs named there are not used
   * @param properties the application's Streams settings, which are never changed
   * @throws ConfigException naming each setting under which a verdict could be lost or doubled
   */
  public StreamVerifier(
      StreamsBuilder builder, Verifier verifier, PipelineSettings settings, Map<?, ?> properties) {
    this.settings = settings;
    this.properties.putAll(properties);
    applicationId = OperatorConfig.require(this.properties, settings);
    runtime = new OperatorRuntime(verifier, settings);
    graph = new OperatorGraph(builder, runtime);
    graph.addGlobalStores();
  }

  /**
   * Gives each record of a stream once, with its verdict, in its own partition and with its key,
   * headers and timestamp. One that waits for a document or list is overtaken by later ones.
   *
   * @param name of this use. It names its stores and topics, so it must stay the same between runs
   * @param keys for a record that is stored while it waits or is watched; likewise {@code values}
   * @param request called once for each record. If it throws or gives null, the verdict is {@code
   *     malformed_token}
   */
  public <K, V> KStream<K, WithVerdict<V>> verify(
      String name,
      KStream<K, V> stream,
      Serde<K> keys,
      Serde<V> values,
      Function<Record<K, V>, @Nullable Request> request) {
    requireNotCreated("verify");
    OperatorNames names = new OperatorNames(applicationId, name);
    if (uses.contains(names)) {
      throw new IllegalArgumentException(
          "The name '" + name + "' is taken: each call of verify needs its own");
    }
    RecordCodec<K, V> codec =
        new RecordCodec<>(
            names.changelogOf(names.stores().waitingStore()),
            requireNonNull(keys, "verify needs a Serde for the keys"),
            requireNonNull(values, "verify needs a Serde for the values"));
    OperatorGraph.Outputs<K, V> outputs = graph.add(names, stream, codec, request);
    uses.add(names);
    retractions.put(outputs.verdicts(), outputs.retractions());
    return outputs.verdicts();
  }

  /**
   * The retractions of the verdicts that were watched, each with its record's key.
   *
   * @param verified a stream that {@link #verify} returned
   */
  @SuppressWarnings("unchecked") // Both streams of a use have its keys.
  public <K, V> KStream<K, Retraction> retractions(KStream<K, WithVerdict<V>> verified) {
    KStream<?, Retraction> found = retractions.get(verified);
    if (found == null) {
      throw new IllegalArgumentException("retractions takes the very stream that verify returned");
    }
    return (KStream<K, Retraction>) found;
  }

  /**
   * Fetches missing documents and status lists while the stream runs. Under a {@code
   * TopologyTestDriver} nothing is fetched.
   */
  public void runResolver(FetchSettings fetching) {
    requireNotCreated("runResolver");
    this.fetching = requireNonNull(fetching);
  }

  /**
   * Makes the {@code KafkaStreams}, in place of its constructor. Its {@code start} sets up
   * didstream's topics, refuses unsafe ones, and drops stores that may have missed a tombstone. It
   * pauses while the stores are behind, and fails if a topic becomes unsafe.
   */
  public KafkaStreams createStreams(Topology topology) {
    StreamsConfig config = new StreamsConfig(properties);
    return create(topology, config, config.getKafkaClientSupplier());
  }

  /** The same for a framework that has its own settings and clients, as Spring does. */
  public KafkaStreams createStreams(
      Topology topology, Properties properties, KafkaClientSupplier clients) {
    String given = OperatorConfig.require(properties, settings);
    if (!given.equals(applicationId)) {
      throw new ConfigException(
          "The application.id is %s, but the StreamVerifier was made for %s"
              .formatted(given, applicationId));
    }
    return create(topology, new StreamsConfig(properties), clients);
  }

  private KafkaStreams create(
      Topology topology, StreamsConfig config, KafkaClientSupplier clients) {
    created = true;
    StoreGuard guard = new StoreGuard(settings);
    InstanceState instance = runtime.newInstance(guard.lease);
    return new GuardedStreams(
        topology,
        config,
        clients,
        guard,
        instance,
        new OperatorServices(
            runtime, instance, topology.describe(), config, List.copyOf(uses), fetching));
  }

  private void requireNotCreated(String method) {
    if (created) {
      throw new IllegalStateException("Call " + method + " before createStreams");
    }
  }
}
