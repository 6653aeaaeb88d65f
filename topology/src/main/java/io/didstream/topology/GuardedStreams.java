package io.didstream.topology;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.internals.TopologyMetadata;
import org.jspecify.annotations.Nullable;

/**
 * An application's {@code KafkaStreams}, which protects its global stores as the program does: with
 * a {@link StoreGuard}, a {@link StoresMarker} and a {@link CompactedTopicCheck}. The listeners and
 * handlers stay the application's. A fault that only a new start can cure revokes the lease, which
 * fails the global thread, and so reaches the application as any other fatal error does.
 */
final class GuardedStreams extends KafkaStreams {
  private static final String MARKER = "didstream-stores.mark";
  private static final Duration MARKER_INTERVAL = Duration.ofMillis(500);
  private static final Duration TOPICS_INTERVAL = Duration.ofSeconds(5);

  /** Of a new lookups topic, as in the program. */
  private static final int LOOKUPS_PARTITIONS = 6;

  /** What starts and stops with the stream. */
  interface Services {
    /** {@code folder} is the application's state folder. */
    default void start(Admin admin, TopologyMetadata topology, Path folder) {}

    /** Called every few seconds. An exception fails the stream. */
    default void check() {}

    /** May be called more than once, also after a start that failed. */
    default void stop() {}
  }

  private final StoreGuard guard;
  private final InstanceState instance;
  private final PipelineView view;
  private final Services services;
  private volatile @Nullable StoresMarker marker;
  private volatile boolean closing;

  /** Held while the marker is written, so that nothing follows the mark of a clean stop. */
  private final Object marking = new Object();

  GuardedStreams(
      Topology topology,
      StreamsConfig config,
      KafkaClientSupplier clients,
      StoreGuard guard,
      InstanceState instance,
      Services services) {
    super(topology, config, guard.clients(clients));
    this.guard = guard;
    this.instance = instance;
    this.services = services;
    view = new PipelineView(instance);
  }

  @Override
  public synchronized void start() {
    if (state() != State.CREATED) {
      // Streams refuses it.
      super.start();
      return;
    }
    String applicationId = applicationConfigs.getString(StreamsConfig.APPLICATION_ID_CONFIG);
    Path folder =
        Path.of(applicationConfigs.getString(StreamsConfig.STATE_DIR_CONFIG), applicationId);
    try {
      TopicSetup.Found found = prepareStores(applicationId, folder);
      services.start(adminClient, topologyMetadata, folder);
      guard.attach(this);
      CompactedTopicCheck compacted = new CompactedTopicCheck(adminClient, found);
      super.start();
      repeat("didstream-stores-marker", MARKER_INTERVAL, this::mark);
      repeat("didstream-topic-guard", TOPICS_INTERVAL, () -> checkTopics(compacted));
    } catch (RuntimeException e) {
      services.stop();
      throw e;
    }
  }

  /** Streams' constructor has locked the folder, and nothing has opened a store yet. */
  private TopicSetup.Found prepareStores(String applicationId, Path folder) {
    // Among the global stores, the marker goes whenever Streams or the application wipes them.
    Path file = folder.resolve(StoresMarker.GLOBAL_FOLDER).resolve(MARKER);
    short replicas =
        applicationConfigs.getInt(StreamsConfig.REPLICATION_FACTOR_CONFIG).shortValue();
    try {
      Files.createDirectories(folder.resolve(StoresMarker.GLOBAL_FOLDER));
      TopicSetup.Found found;
      try {
        found =
            TopicSetup.prepareResolver(
                adminClient,
                new PipelineTopics(
                    instance.settings,
                    applicationId,
                    LOOKUPS_PARTITIONS,
                    replicas,
                    replicas,
                    Map.of()));
      } catch (CompactedTopic.UnsafeException e) {
        // The topic may lose a tombstone before it is made safe.
        Files.deleteIfExists(file);
        throw e;
      }
      marker =
          StoresMarker.dropStoresIfOutdated(
              file, folder, GuardedStreams::hasOurStores, found, StoresMarker.Machine.local());
      return found;
    } catch (IOException e) {
      throw new ProcessorStateException("Cannot prepare the state stores in " + folder, e);
    }
  }

  private static boolean hasOurStores(Path task) {
    String[] stores =
        task.resolve("rocksdb")
            .toFile()
            .list((in, name) -> name.startsWith(OperatorNames.STORE_PREFIX));
    return stores != null && stores.length > 0;
  }

  private void repeat(String name, Duration interval, Runnable step) {
    Thread thread =
        new Thread(
            () -> {
              try {
                while (isRunningOrRebalancing() && !closing) {
                  step.run();
                  Thread.sleep(interval.toMillis());
                }
              } catch (InterruptedException | RuntimeException e) {
                revoke(e);
              }
              // A stream that fails by itself need not be closed.
              if (!closing) {
                services.stop();
              }
            },
            name);
    thread.setDaemon(true);
    thread.start();
  }

  private void checkTopics(CompactedTopicCheck compacted) {
    KafkaException change = compacted.findChange();
    if (change != null) {
      throw change;
    }
    services.check();
  }

  private void mark() {
    synchronized (marking) {
      StoresMarker known = marker;
      if (known != null && !closing && isLive()) {
        known.checkHealth();
        Instant currentAt = guard.currentAt();
        if (currentAt != null) {
          known.noteCurrent(currentAt, view::flushGlobalStores);
        }
      }
    }
  }

  private void revoke(Exception cause) {
    synchronized (marking) {
      StoresMarker known = marker;
      if (known != null && !closing) {
        guard.lease.revoke(cause);
        known.withdraw();
      }
    }
  }

  private boolean isLive() {
    return isRunningOrRebalancing() && view.isGlobalThreadAlive() && !guard.lease.isRevoked();
  }

  @Override
  public void close() {
    stop(
        () -> {
          super.close();
          return true;
        });
  }

  @Override
  public synchronized boolean close(Duration timeout) {
    return stop(() -> super.close(timeout));
  }

  @Override
  public synchronized boolean close(org.apache.kafka.streams.CloseOptions options) {
    return stop(() -> super.close(options));
  }

  private boolean stop(BooleanSupplier close) {
    boolean live;
    synchronized (marking) {
      live = !closing && isLive();
      closing = true;
    }
    try {
      boolean closed = close.getAsBoolean();
      StoresMarker known = marker;
      if (known != null && live && state() == State.NOT_RUNNING) {
        known.noteCleanStop();
      }
      return closed;
    } finally {
      services.stop();
    }
  }
}
