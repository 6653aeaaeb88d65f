package io.didstream.topology;

import io.didstream.resolver.FetchSettings;
import io.didstream.topology.resolver.ResolverService;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyDescription;
import org.apache.kafka.streams.processor.internals.TopologyMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What runs beside a stream with the operator: the upkeep of its topics, and the resolver. */
final class OperatorServices implements GuardedStreams.Services {
  private static final Logger LOG = LoggerFactory.getLogger(OperatorServices.class);

  private final OperatorRuntime runtime;
  private final InstanceState instance;
  private final TopologyDescription description;
  private final StreamsConfig config;
  private final String applicationId;
  private final List<OperatorNames> uses;
  private final @Nullable FetchSettings fetching;
  private volatile @Nullable OperatorTopics topics;
  private volatile @Nullable ResolverService resolver;
  private @Nullable String lastWarning;

  OperatorServices(
      OperatorRuntime runtime,
      InstanceState instance,
      TopologyDescription description,
      StreamsConfig config,
      List<OperatorNames> uses,
      @Nullable FetchSettings fetching) {
    this.runtime = runtime;
    this.instance = instance;
    this.description = description;
    this.config = config;
    this.uses = uses;
    this.fetching = fetching;
    applicationId = config.getString(StreamsConfig.APPLICATION_ID_CONFIG);
  }

  @Override
  public void start(Admin admin, TopologyMetadata metadata, Path folder) {
    runtime.begin(instance, folder);
    Set<String> ticks = uses.stream().map(OperatorNames::ticksTopic).collect(Collectors.toSet());
    OperatorTopics made =
        new OperatorTopics(
            admin,
            runtime.settings,
            uses,
            new TaskCounter(description, metadata, applicationId, ticks));
    made.prepare(config.getInt(StreamsConfig.REPLICATION_FACTOR_CONFIG).shortValue());
    topics = made;
    if (fetching != null) {
      resolver =
          ResolverService.start(
              new ResolverService.Config(
                  applicationId,
                  withoutClientId(config.getGlobalConsumerConfigs("")),
                  withoutClientId(config.getProducerConfigs("")),
                  runtime.settings.forResolver(),
                  fetching,
                  ResolverService.Limits.DEFAULT,
                  new ResolverService.Listener() {}));
    }
  }

  private static Map<String, Object> withoutClientId(Map<String, Object> client) {
    Map<String, Object> copy = new HashMap<>(client);
    copy.remove(CommonClientConfigs.CLIENT_ID_CONFIG);
    return copy;
  }

  @Override
  public void check() {
    ResolverService running = resolver;
    Throwable failure = running == null ? null : running.failure();
    if (failure != null) {
      throw new KafkaException("didstream's resolver has stopped", failure);
    }
    OperatorTopics known = topics;
    try {
      if (known != null) {
        known.grow();
      }
      lastWarning = null;
    } catch (RetriableException | InterruptException e) {
      LOG.debug("Cannot count the partitions: {}", e.getMessage());
    } catch (KafkaException e) {
      if (!e.toString().equals(lastWarning)) {
        LOG.error("Cannot keep didstream's topics in step with the inputs: {}", e.getMessage());
      }
      lastWarning = e.toString();
    }
  }

  @Override
  public void stop() {
    ResolverService running = resolver;
    resolver = null;
    if (running != null) {
      running.close();
    }
    runtime.end(instance);
  }
}
