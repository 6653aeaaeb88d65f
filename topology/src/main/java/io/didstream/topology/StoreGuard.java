package io.didstream.topology;

import io.didstream.model.text.Internal;
import io.didstream.topology.StoreProgress.Moment;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Pauses a Streams application while its documents or status lists may be out of date, as they are
 * behind an open transaction on their topic. One guard serves one {@code KafkaStreams}:
 *
 * <pre>{@code
 * StoreGuard guard = new StoreGuard(settings);
 * Topology topology = DidstreamTopology.addTo(builder.build(), verifier, settings, guard);
 * guard.createStreams(topology, properties).start();
 * }</pre>
 *
 * @see PipelineSettings#withMaxStoreDelay
 */
public final class StoreGuard {
  private static final Logger LOG = LoggerFactory.getLogger(StoreGuard.class);
  private static final long LONGEST_INTERVAL_MILLIS = 2000;
  private static final int TIMEOUT_MILLIS = 10_000;

  /**
   * One global store.
   *
   * @param lag the offsets from its position to the high watermark; NaN if that is not known
   * @param delaySeconds since it was last known to be current, or else since the guard was made
   */
  @Internal
  public record Store(String topic, double lag, double delaySeconds, boolean stale) {}

  final StoreLease lease;

  /** The pipeline that was added under this guard. */
  @Nullable InstanceState guarded;

  private final PipelineSettings settings;
  private final Map<String, String> loggedFailures = new HashMap<>();
  private @Nullable ObservedClients clients;
  private volatile @Nullable KafkaStreams streams;
  private volatile @Nullable Thread monitor;

  /** Read and written under the lease's lock. */
  private boolean pausedHere;

  /** A guard for the topics and the limit of these settings. */
  public StoreGuard(PipelineSettings settings) {
    this.settings = settings;
    lease = new StoreLease(settings, System::nanoTime, System::currentTimeMillis, this::setPaused);
  }

  /**
   * Makes the {@code KafkaStreams}, in place of {@link #clients} and {@link #attach}. It also drops
   * stores that may have missed a tombstone when it starts, and fails if a topic becomes unsafe.
   *
   * @param topology to which {@link DidstreamTopology#addTo} was applied with this guard
   */
  public KafkaStreams createStreams(Topology topology, Properties properties) {
    if (guarded == null || clients != null) {
      throw new IllegalStateException(
          "A StoreGuard makes one KafkaStreams, after DidstreamTopology.addTo was given the guard");
    }
    StreamsConfig config = new StreamsConfig(properties);
    return new GuardedStreams(
        topology,
        config,
        config.getKafkaClientSupplier(),
        this,
        guarded,
        new GuardedStreams.Services() {});
  }

  /** Wraps the clients with which the {@code KafkaStreams} is to be made. */
  public KafkaClientSupplier clients(KafkaClientSupplier own) {
    clients = new ObservedClients(own, lease);
    return clients;
  }

  /** Call it before the stream starts. The guard's thread ends once the stream is closed. */
  public void attach(KafkaStreams streams) {
    Admin admin = clients == null ? null : clients.admin();
    if (admin == null || this.streams != null) {
      throw new IllegalStateException(
          "A StoreGuard is attached once, to a KafkaStreams that was made with its clients()");
    }
    StateUpdaterExemption.install(streams);
    this.streams = streams;
    lease.update();
    Thread thread = new Thread(() -> run(admin, streams), "didstream-store-guard");
    thread.setDaemon(true);
    thread.start();
    monitor = thread;
  }

  /** Whether both stores are recent enough. While they are not, the stream is paused. */
  public boolean isCurrent() {
    return lease.isHeld();
  }

  /** A time at which the topics had nothing that the stores lack, or null if none is known. */
  @Internal
  public @Nullable Instant currentAt() {
    return lease.currentAt();
  }

  /** The store of documents, and that of status lists. */
  @Internal
  public List<Store> stores() {
    return lease.describe();
  }

  /** Without its thread, the guard pauses the stream for good. */
  @Internal
  public boolean isAlive() {
    Thread thread = monitor;
    return thread != null && thread.isAlive();
  }

  /** Leaves alone a pause that the application began. */
  private void setPaused(boolean paused) {
    KafkaStreams attached = streams;
    if (attached == null) {
      throw new IllegalStateException("Call StoreGuard.attach before the stream starts");
    }
    if (paused && !attached.isPaused()) {
      attached.pause();
      pausedHere = true;
    } else if (!paused && pausedHere) {
      attached.resume();
      pausedHere = false;
    }
  }

  private void run(Admin admin, KafkaStreams streams) {
    long interval = Math.min(settings.maxStoreDelay().toMillis() / 10, LONGEST_INTERVAL_MILLIS);
    try {
      while (!streams.state().hasCompletedShutdown()) {
        for (String topic : CompactedTopic.namesIn(settings.topics())) {
          readWatermarks(admin, topic);
        }
        Thread.sleep(lease.isHeld() ? interval : Math.min(interval, 500));
      }
    } catch (InterruptedException e) {
      LOG.warn("The store guard was interrupted, so the stream will pause for good");
    }
  }

  private void readWatermarks(Admin admin, String topic) throws InterruptedException {
    try {
      Map<TopicPartition, OffsetSpec> ends =
          admin
              .describeTopics(List.of(topic), new DescribeTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
              .allTopicNames()
              .get()
              .values()
              .stream()
              .flatMap(description -> description.partitions().stream())
              .collect(
                  Collectors.toMap(
                      each -> new TopicPartition(topic, each.partition()),
                      each -> OffsetSpec.latest()));
      // Under read_committed, the answer would stop at the first open transaction.
      ListOffsetsOptions uncommitted =
          new ListOffsetsOptions(IsolationLevel.READ_UNCOMMITTED).timeoutMs(TIMEOUT_MILLIS);
      Moment askedAt = lease.now();
      Map<Integer, Long> watermarks = new HashMap<>();
      admin
          .listOffsets(ends, uncommitted)
          .all()
          .get()
          .forEach((partition, end) -> watermarks.put(partition.partition(), end.offset()));
      if (!watermarks.isEmpty() && watermarks.values().stream().allMatch(end -> end >= 0)) {
        lease.noteWatermarks(topic, askedAt, watermarks);
        loggedFailures.remove(topic);
      }
    } catch (ExecutionException e) {
      String cause = String.valueOf(e.getCause());
      if (!(e.getCause() instanceof RetriableException)
          && !isClosing()
          && !cause.equals(loggedFailures.put(topic, cause))) {
        LOG.warn("Cannot read the high watermark of {}: {}", topic, cause);
      }
    }
    lease.update();
  }

  private boolean isClosing() {
    KafkaStreams attached = streams;
    return attached != null && attached.state().hasStartedOrFinishedShuttingDown();
  }
}
