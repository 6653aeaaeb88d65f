package io.didstream.app.kafka;

import io.didstream.app.access.Needs;
import io.didstream.app.console.CommandException;
import io.didstream.topology.CompactedTopic;
import io.didstream.topology.CompactedTopicCheck;
import io.didstream.topology.PipelineTopics;
import io.didstream.topology.TopicSetup;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sets up the topics, and then polls with a {@link CompactedTopicCheck}. Each poll also keeps the
 * internal topics in step with the inputs, and notes an input that was dropped.
 */
public final class TopicMonitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicMonitor.class);
  private static final Duration POLL_INTERVAL = Duration.ofSeconds(5);

  private final Admin admin;
  private final TopicSetup.Found found;
  private final @Nullable PartitionGrower grower;
  private final @Nullable DroppedInputs dropped;
  private final Thread thread = new Thread(this::run, "topic-guard");
  private final CompactedTopicCheck compacted;
  private volatile @Nullable CommandException failure;

  private TopicMonitor(
      Admin admin,
      TopicSetup.Found found,
      @Nullable PartitionGrower grower,
      @Nullable DroppedInputs dropped) {
    this.admin = admin;
    this.found = found;
    compacted = new CompactedTopicCheck(admin, found);
    this.grower = grower;
    this.dropped = dropped;
  }

  /** For the stream. Runs {@code connected} once the cluster has answered. */
  public static TopicMonitor start(Cluster cluster, StreamsSetup setup, Runnable connected)
      throws InterruptedException {
    return start(
        cluster,
        connected,
        admin -> {
          PipelineTopics topics = setup.topics();
          Needs needs = setup.needs(topics);
          GroupOffsets offsets = new GroupOffsets(cluster, admin, topics.applicationId());
          // A start that is refused must have changed nothing.
          DroppedInputs dropped =
              namingRights(cluster, admin, needs, () -> checkInputs(offsets, setup));
          TopicSetup.Found found =
              prepare(cluster, admin, needs, () -> TopicSetup.prepareStream(admin, topics));
          PartitionGrower grower = new PartitionGrower(admin, topics, cluster.tools());
          grower.check();
          new NewInputs(offsets, found.settings()).start(setup.startFrom());
          dropped.noteRead();
          dropped.mark();
          return new TopicMonitor(admin, found, grower, dropped);
        });
  }

  private static DroppedInputs checkInputs(GroupOffsets offsets, StreamsSetup setup) {
    try {
      TopicSetup.requireOwnInputs(offsets.admin(), setup.pipeline());
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(CommandException.reason(e));
    }
    return DroppedInputs.check(offsets, setup.pipeline(), setup.dropUnread());
  }

  /** For a resolver that runs alone. */
  public static TopicMonitor startForResolver(
      Cluster cluster, StreamsSetup setup, Runnable connected) throws InterruptedException {
    return start(
        cluster,
        connected,
        admin -> {
          PipelineTopics topics = setup.topics();
          TopicSetup.Found found =
              prepare(
                  cluster,
                  admin,
                  Needs.ofResolver(topics),
                  () -> TopicSetup.prepareResolver(admin, topics));
          return new TopicMonitor(admin, found, null, null);
        });
  }

  /** The topics come first, since Kafka tells the rights only on a topic that exists. */
  private static TopicSetup.Found prepare(
      Cluster cluster, Admin admin, Needs needs, Supplier<TopicSetup.Found> setup) {
    TopicSetup.Found found = namingRights(cluster, admin, needs, setup);
    cluster.requireRights(admin, needs);
    return found;
  }

  /** If the step is denied a right, fails with all that are missing. */
  private static <T> T namingRights(Cluster cluster, Admin admin, Needs needs, Supplier<T> step) {
    try {
      return step.get();
    } catch (AuthorizationException e) {
      cluster.requireRights(admin, needs);
      throw e;
    }
  }

  private static TopicMonitor start(
      Cluster cluster, Runnable connected, Function<Admin, TopicMonitor> prepare)
      throws InterruptedException {
    Admin admin = cluster.connect();
    try {
      connected.run();
      TopicMonitor monitor = prepare.apply(admin);
      monitor.thread.setDaemon(true);
      monitor.thread.start();
      return monitor;
    } catch (CommandException e) {
      admin.close(Duration.ZERO);
      throw e;
    } catch (KafkaException e) {
      admin.close(Duration.ZERO);
      throw e instanceof CompactedTopic.UnsafeException
          ? CommandException.usage(CommandException.reason(e))
          : CommandException.because("Cannot set up the topics", e);
    }
  }

  /** What keeps the stream from going on until an administrator acts. */
  List<String> obstacles() {
    return Stream.ofNullable(grower == null ? null : grower.obstacle()).toList();
  }

  /** See {@link PartitionGrower#awaitIfMismatch}. */
  boolean awaitIfMismatch(Throwable cause, BooleanSupplier running) {
    return grower != null && grower.awaitIfMismatch(cause, running);
  }

  TopicSetup.Found found() {
    return found;
  }

  boolean isHealthy() {
    return failure == null;
  }

  /** Throws once a topic has changed. */
  public void checkHealth() {
    CommandException known = failure;
    if (known != null) {
      throw known;
    }
  }

  private void run() {
    try {
      while ((failure = check()) == null) {
        if (grower != null) {
          grower.check();
        }
        if (dropped != null) {
          dropped.mark();
        }
        Thread.sleep(POLL_INTERVAL.toMillis());
      }
    } catch (InterruptedException | InterruptException closed) {
      LOG.debug("No longer checking the topics");
    }
  }

  private @Nullable CommandException check() {
    KafkaException change = compacted.findChange();
    if (change == null) {
      return null;
    }
    return change instanceof CompactedTopic.UnsafeException
        ? CommandException.usage(CommandException.reason(change))
        : CommandException.of(CommandException.reason(change));
  }

  @Override
  public void close() {
    thread.interrupt();
    admin.close(Duration.ZERO);
  }
}
