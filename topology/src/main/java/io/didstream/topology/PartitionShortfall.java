package io.didstream.topology;

import io.didstream.model.text.Internal;
import io.didstream.topology.admin.AdminCalls;
import io.didstream.topology.admin.TopicSpec;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The internal topics that have too few partitions. Streams makes a task for each partition of the
 * largest input or the ticks, and assigns none unless each changelog has exactly that many.
 * Partitions cannot be removed, so all must follow the largest of these topics.
 *
 * @param topics the ticks come first, so that no task starts before it has its ticks
 */
@Internal
public record PartitionShortfall(int partitions, List<String> topics) {
  private static final Logger LOG = LoggerFactory.getLogger(PartitionShortfall.class);

  public static PartitionShortfall find(Admin admin, PipelineTopics pipeline) {
    List<String> internal = pipeline.internal().stream().map(TopicSpec::name).toList();
    Map<String, Integer> counts =
        AdminCalls.partitions(
            admin,
            Stream.concat(pipeline.settings().sources().stream(), internal.stream())
                .distinct()
                .toList());
    int most =
        pipeline.withPartitions(counts.values().stream().max(Integer::compare).orElse(0)).tasks();
    String once = pipeline.settings().onceTopic();
    return new PartitionShortfall(
        most,
        internal.stream()
            .filter(
                name ->
                    counts.getOrDefault(name, most)
                        < (name.equals(once) ? SingleUse.PARTITIONS : most))
            .toList());
  }

  public boolean isEmpty() {
    return topics.isEmpty();
  }

  /** Adds the partitions. That is safe: each task's state and ticks stay in their own partition. */
  public void grow(Admin admin) {
    for (String topic : topics) {
      try {
        AdminCalls.await(
            admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(partitions))).all());
      } catch (InvalidPartitionsException e) {
        // Another instance was faster, unless the cluster has a limit, which the next find shows.
        LOG.debug("{} was not grown", topic);
      }
    }
  }

  /** Says what is wrong, as part of a sentence. */
  public String problem() {
    return String.join(", ", topics)
        + " must grow to "
        + partitions
        + " partitions, one for each task";
  }
}
