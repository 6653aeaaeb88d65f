package io.didstream.app.kafka;

import io.didstream.app.console.CommandException;
import io.didstream.app.process.DataFolder;
import io.didstream.app.process.ReadinessLog;
import io.didstream.topology.DidstreamTopology;
import io.didstream.topology.PipelineListener;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.PipelineView;
import io.didstream.topology.StoreGuard;
import io.didstream.topology.StoresMarker;
import io.didstream.topology.TopicSetup;
import io.didstream.verifier.Verifier;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The running Streams application.
 *
 * <pre>
 *   start ──▶ restoring ──▶ ready ⇄ rebalancing, paused or cut off ──close──▶ stopped
 *                             └─ threads keep dying, or a topic changes ──▶ failed, which checkHealth throws
 * </pre>
 */
public final class Pipeline implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);
  private static final int MAX_THREAD_DEATHS_PER_MINUTE = 10;
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(20);

  /** A store needs a moment after its restore to show that it is current. */
  private static final Duration QUIET_START = Duration.ofSeconds(3);

  private final KafkaStreams streams;
  private final StoreGuard guard;
  private final ConnectionMonitor connection;
  private final PipelineView view;
  private final String group;
  private final StoresMarker marker;
  private final TopicMonitor topics;
  private final Deque<Long> threadDeaths = new ArrayDeque<>();
  private final ReadinessLog readinessLog = new ReadinessLog();
  private volatile @Nullable Throwable failure;
  private volatile long startedAt;

  private Pipeline(
      KafkaStreams streams,
      StoreGuard guard,
      ConnectionMonitor connection,
      PipelineView view,
      String group,
      StoresMarker marker,
      TopicMonitor topics) {
    this.topics = topics;
    this.view = view;
    this.group = group;
    this.streams = streams;
    this.guard = guard;
    this.connection = connection;
    this.marker = marker;
  }

  /** Creates the topics and starts the stream. {@code connected} runs once the cluster answers. */
  public static Pipeline start(
      Cluster cluster,
      StreamsSetup setup,
      Verifier verifier,
      PipelineListener listener,
      DataFolder data,
      Runnable connected)
      throws InterruptedException, IOException {
    TopicMonitor topics;
    try {
      topics = TopicMonitor.start(cluster, setup, connected);
    } catch (CommandException refused) {
      if (refused.exitStatus() == CommandException.USAGE) {
        // Force a rebuild of the stores: the unsafe topic may have lost a tombstone.
        Files.deleteIfExists(data.storesMark());
      }
      throw refused;
    }
    try {
      return start(cluster, setup, verifier, listener, data, topics);
    } catch (IOException | RuntimeException e) {
      topics.close();
      throw e;
    }
  }

  private static Pipeline start(
      Cluster cluster,
      StreamsSetup setup,
      Verifier verifier,
      PipelineListener listener,
      DataFolder data,
      TopicMonitor topics)
      throws IOException {
    TopicSetup.Found found = topics.found();
    StoresMarker marker =
        StoresFolder.dropIfOutdated(
            data, setup.applicationId(found.settings()), found, StoresMarker.Machine.local());
    Properties config =
        setup.config(
            found.settings(), cluster.bootstrapServers(), data.stores(), found.partitions());
    GroupMembership.replaceLastRun(cluster, data, config);
    if (!StreamsConfig.EXACTLY_ONCE_V2.equals(
        config.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG))) {
      LOG.warn("Without processing.guarantee=exactly_once_v2, a token can get two verdicts");
    }
    try {
      Topology topology = new Topology();
      StoreGuard guard = new StoreGuard(found.settings());
      PipelineView view =
          DidstreamTopology.addObserved(topology, verifier, found.settings(), guard, listener);
      StreamsConfig checked = new StreamsConfig(config);
      KafkaStreams streams =
          new KafkaStreams(
              topology,
              checked,
              guard.clients(SubscriptionAssignor.in(checked.getKafkaClientSupplier())));
      guard.attach(streams);
      String group = setup.applicationId(found.settings());
      Pipeline pipeline =
          new Pipeline(
              streams, guard, ConnectionMonitor.start(cluster), view, group, marker, topics);
      streams.setUncaughtExceptionHandler(
          cause ->
              topics.awaitIfMismatch(cause, () -> streams.state().isRunningOrRebalancing())
                  ? StreamThreadExceptionResponse.REPLACE_THREAD
                  : pipeline.threadDied(cause));
      streams.start();
      pipeline.startedAt = System.nanoTime();
      return pipeline;
    } catch (KafkaException e) {
      throw CommandException.because("The stream did not start", e);
    }
  }

  private synchronized StreamThreadExceptionResponse threadDied(Throwable cause) {
    long now = System.nanoTime();
    threadDeaths.addLast(now);
    threadDeaths.removeIf(time -> now - time > Duration.ofMinutes(1).toNanos());
    failure = cause;
    // Streams calls this before it wipes a global store.
    marker.withdraw();
    return threadDeaths.size() > MAX_THREAD_DEATHS_PER_MINUTE || isPermanent(cause)
        ? StreamThreadExceptionResponse.SHUTDOWN_CLIENT
        : StreamThreadExceptionResponse.REPLACE_THREAD;
  }

  private static boolean isPermanent(@Nullable Throwable cause) {
    return cause != null
        && (cause instanceof AuthorizationException
            || cause instanceof AuthenticationException
            || isPermanent(cause.getCause()));
  }

  public boolean isReady() {
    return reasonsNotReady().isEmpty();
  }

  /** Why no tokens are being verified; empty while they are. */
  public List<String> reasonsNotReady() {
    List<String> faults = faults();
    return faults.isEmpty() && (streams.state() != KafkaStreams.State.RUNNING || !guard.isCurrent())
        ? List.of("It is restoring, rebalancing or stopping")
        : faults;
  }

  /**
   * The reasons that an operator may have to act on, and that are therefore logged. Each is one
   * line, whose words stay the same while it lasts, and which anyone may read at {@code /ready}.
   */
  public List<String> faults() {
    List<String> cutOff = connection.faults();
    if (!cutOff.isEmpty()) {
      // All else follows from it.
      return cutOff;
    }
    List<String> faults = new ArrayList<>(topics.obstacles());
    if (guard.currentAt() != null || System.nanoTime() - startedAt > QUIET_START.toNanos()) {
      guard.stores().stream()
          .filter(StoreGuard.Store::stale)
          .map(Pipeline::pausedFor)
          .forEach(faults::add);
    }
    return faults;
  }

  private static String pausedFor(StoreGuard.Store store) {
    return "Paused, since the store of "
        + store.topic()
        + " has not been seen to reach that topic's end within limit-store-delay; look for an open"
        + " transaction on it with kafka-transactions.sh describe-producers";
  }

  public boolean isLive() {
    return streams.state().isRunningOrRebalancing()
        && view.isGlobalThreadAlive()
        && guard.isAlive()
        && topics.isHealthy();
  }

  public KafkaStreams streams() {
    return streams;
  }

  public PipelineSettings settings() {
    return topics.found().settings();
  }

  public StoreGuard storeGuard() {
    return guard;
  }

  public PipelineView view() {
    return view;
  }

  /** The consumer group that all instances share. */
  public String group() {
    return group;
  }

  /** The partitions of the inputs that this instance has. */
  public List<Integer> partitions() {
    return streams.metadataForLocalThreads().stream()
        .flatMap(thread -> thread.activeTasks().stream())
        .map(task -> task.taskId().partition())
        .sorted()
        .toList();
  }

  /** Throws if the stream has died, or a compacted topic has changed under it. Call it often. */
  public void checkHealth() {
    if (!isLive()) {
      topics.checkHealth();
      Throwable cause = failure;
      throw cause == null
          ? CommandException.of("The stream has stopped")
          : CommandException.because("The stream has stopped", cause);
    }
    readinessLog.note(faults());
    try {
      marker.checkHealth();
      Instant currentAt = guard.currentAt();
      if (currentAt != null) {
        marker.noteCurrent(currentAt, view::flushGlobalStores);
      }
    } catch (KafkaException e) {
      throw e.getCause() == null
          ? CommandException.of(CommandException.reason(e))
          : CommandException.because(String.valueOf(e.getMessage()), e);
    }
  }

  /** Leaves the group, so that other instances take over at once. */
  @Override
  public void close() {
    boolean live = isLive();
    if (!live) {
      marker.withdraw();
    }
    boolean closed =
        streams.close(
            CloseOptions.timeout(CLOSE_TIMEOUT)
                .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    connection.close();
    topics.close();
    if (!topics.isHealthy()) {
      marker.withdraw();
    } else if (live && closed) {
      marker.noteCleanStop();
    }
  }
}
