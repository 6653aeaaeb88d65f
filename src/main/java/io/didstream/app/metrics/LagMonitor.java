package io.didstream.app.metrics;

import io.didstream.app.kafka.Cluster;
import io.didstream.topology.PipelineSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Measures the group's lag, and the records that open transactions hold back. Offsets come from the
 * brokers, since a stuck consumer keeps reporting its last lag. What is unknown is NaN.
 */
public final class LagMonitor implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 5000;

  /** The whole group's lag to the high watermarks of its inputs, and the number of tasks. */
  public record Reading(double tokens, int partitions) {
    static final Reading NONE = new Reading(Double.NaN, 0);
  }

  private final Admin admin;
  private final String group;
  private final List<String> inputs;
  private final List<String> sources;
  private final List<String> topics = new ArrayList<>();
  private final UnreadableRecords unreadableRecords = new UnreadableRecords();
  private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
  private volatile Reading last = Reading.NONE;
  private volatile Map<String, UnreadableRecords.Reading> unreadable = Map.of();

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until it is closed.
  public LagMonitor(Cluster cluster, String group, PipelineSettings settings) {
    admin = Admin.create(cluster.clientConfig("admin"));
    this.group = group;
    inputs =
        settings.sources().stream().filter(name -> !name.equals(settings.ticksTopic())).toList();
    topics.addAll(settings.verdictTopics());
    topics.addAll(List.of(settings.retractionsTopic(), settings.topics().lookups()));
    Stream.ofNullable(settings.passTopic()).forEach(topics::add);
    topics.addAll(settings.sources());
    sources = settings.sources();
    thread.scheduleWithFixedDelay(this::read, 0, 2, TimeUnit.SECONDS);
  }

  public Reading last() {
    return last;
  }

  /** The topics whose unreadable records are measured. The global stores have their own lag. */
  List<String> topics() {
    return topics;
  }

  UnreadableRecords.Reading unreadableIn(String topic) {
    return unreadable.getOrDefault(topic, UnreadableRecords.Reading.UNKNOWN);
  }

  private void read() {
    try {
      List<TopicPartition> partitions = partitions();
      Map<TopicPartition, Long> ends =
          offsets(partitions, OffsetSpec.latest(), IsolationLevel.READ_UNCOMMITTED);
      Map<TopicPartition, Long> stable =
          offsets(partitions, OffsetSpec.latest(), IsolationLevel.READ_COMMITTED);
      unreadable = unreadableRecords.read(ends, stable, System.nanoTime());
      partitions.removeIf(partition -> !sources.contains(partition.topic()));
      int tasks = partitions.stream().mapToInt(each -> each.partition() + 1).max().orElse(0);
      partitions.removeIf(partition -> !inputs.contains(partition.topic()));
      // The lag of only some inputs would look healthy.
      boolean all =
          partitions.stream().map(TopicPartition::topic).distinct().count() == inputs.size();
      last = all ? lagOf(partitions, ends, tasks) : Reading.NONE;
    } catch (RuntimeException | InterruptedException closing) {
      last = Reading.NONE;
      unreadable = Map.of();
    }
  }

  private Reading lagOf(List<TopicPartition> partitions, Map<TopicPartition, Long> ends, int tasks)
      throws InterruptedException {
    Map<TopicPartition, Long> starts =
        offsets(partitions, OffsetSpec.earliest(), IsolationLevel.READ_UNCOMMITTED);
    ListConsumerGroupOffsetsOptions options =
        new ListConsumerGroupOffsetsOptions().timeoutMs(TIMEOUT_MILLIS);
    Map<TopicPartition, OffsetAndMetadata> committed =
        answer(admin.listConsumerGroupOffsets(group, options).partitionsToOffsetAndMetadata());
    long lag = 0;
    for (TopicPartition partition : partitions) {
      Long start = starts.get(partition);
      Long end = ends.get(partition);
      if (committed == null || start == null || end == null) {
        return Reading.NONE;
      }
      OffsetAndMetadata done = committed.get(partition);
      lag += Math.max(0, end - Math.max(start, done == null ? 0 : done.offset()));
    }
    return new Reading(lag, tasks);
  }

  private List<TopicPartition> partitions() throws InterruptedException {
    List<TopicPartition> partitions = new ArrayList<>();
    DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs(TIMEOUT_MILLIS);
    for (KafkaFuture<TopicDescription> described :
        admin.describeTopics(topics, options).topicNameValues().values()) {
      TopicDescription topic = answer(described);
      if (topic != null) {
        topic
            .partitions()
            .forEach(each -> partitions.add(new TopicPartition(topic.name(), each.partition())));
      }
    }
    return partitions;
  }

  /** Leaves out a partition that does not answer, so that it hides no other. */
  private Map<TopicPartition, Long> offsets(
      List<TopicPartition> partitions, OffsetSpec which, IsolationLevel isolation)
      throws InterruptedException {
    Map<TopicPartition, OffsetSpec> specs = new HashMap<>();
    partitions.forEach(partition -> specs.put(partition, which));
    ListOffsetsResult result =
        admin.listOffsets(specs, new ListOffsetsOptions(isolation).timeoutMs(TIMEOUT_MILLIS));
    Map<TopicPartition, Long> offsets = new HashMap<>();
    for (TopicPartition partition : partitions) {
      ListOffsetsResult.ListOffsetsResultInfo found = answer(result.partitionResult(partition));
      if (found != null) {
        offsets.put(partition, found.offset());
      }
    }
    return offsets;
  }

  private static <T> @Nullable T answer(KafkaFuture<T> request) throws InterruptedException {
    try {
      return request.get();
    } catch (ExecutionException unreachableOrRefused) {
      return null;
    }
  }

  @Override
  public void close() {
    thread.shutdownNow();
    admin.close(Duration.ZERO);
  }
}
