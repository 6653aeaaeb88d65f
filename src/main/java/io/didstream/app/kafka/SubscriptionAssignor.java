package io.didstream.app.kafka;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.Cluster;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.internals.StreamsPartitionAssignor;
import org.apache.kafka.streams.processor.internals.assignment.AssignmentInfo;

/**
 * Streams' assignor, except that each member reads, for its tasks, the topics that it subscribes
 * to. Streams would give it the leader's. While a change of inputs rolls through the instances, a
 * member that is given a topic which it does not know rejoins at once, and the group never settles.
 *
 * <p>It relies on the program's topology, in which task N reads partition N of every source. Public
 * only so that Kafka can load it.
 */
public final class SubscriptionAssignor extends StreamsPartitionAssignor {
  @Override
  public GroupAssignment assign(Cluster metadata, GroupSubscription group) {
    Map<String, Assignment> assignments =
        new HashMap<>(super.assign(metadata, group).groupAssignment());
    assignments.replaceAll(
        (member, assignment) ->
            fitted(
                assignment,
                requireNonNull(group.groupSubscription().get(member)).topics(),
                metadata));
    return new GroupAssignment(assignments);
  }

  private static Assignment fitted(Assignment assignment, List<String> topics, Cluster metadata) {
    AssignmentInfo info = AssignmentInfo.decode(assignment.userData().duplicate());
    SortedMap<TopicPartition, TaskId> tasks = new TreeMap<>(PARTITION_COMPARATOR);
    for (TaskId task : Set.copyOf(info.activeTasks())) {
      for (String topic : topics) {
        TopicPartition partition = new TopicPartition(topic, task.partition());
        if (metadata.partition(partition) != null) {
          tasks.put(partition, task);
        }
      }
    }
    if (tasks.keySet().equals(Set.copyOf(assignment.partitions()))) {
      return assignment;
    }
    // The member pairs the sorted partitions with this list.
    info.activeTasks().clear();
    info.activeTasks().addAll(tasks.values());
    return new Assignment(new ArrayList<>(tasks.keySet()), info.encode());
  }

  /** The same clients, with this assignor. Streams overrides any that its settings name. */
  static KafkaClientSupplier in(KafkaClientSupplier clients) {
    return new KafkaClientSupplier() {
      @Override
      public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
        Map<String, Object> ours = new HashMap<>(config);
        ours.replace(
            ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
            StreamsPartitionAssignor.class.getName(),
            SubscriptionAssignor.class.getName());
        return clients.getConsumer(ours);
      }

      @Override
      public Admin getAdmin(Map<String, Object> config) {
        return clients.getAdmin(config);
      }

      @Override
      public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
        return clients.getProducer(config);
      }

      @Override
      public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
        return clients.getRestoreConsumer(config);
      }

      @Override
      public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
        return clients.getGlobalConsumer(config);
      }
    };
  }
}
