package io.didstream.topology;

import io.didstream.topology.admin.AdminCalls;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.streams.TopologyDescription;
import org.apache.kafka.streams.TopologyDescription.Sink;
import org.apache.kafka.streams.TopologyDescription.Source;
import org.apache.kafka.streams.TopologyDescription.Subtopology;
import org.apache.kafka.streams.processor.internals.TopologyMetadata;

/**
 * Says how many tasks a sub-topology would have without its ticks. A ticks topic needs a partition
 * for each that can verify: with fewer a task gets no tick, and with more the application's own
 * internal topics would need more too. Streams creates repartition topics only once the ticks
 * exist, so for a missing one this follows the rules of its {@code RepartitionTopics}.
 */
final class TaskCounter {
  private final Set<Subtopology> subtopologies;
  private final String applicationId;
  private final Set<String> ticks;

  /** The repartition topics, each with the number that the application gave it, if any. */
  private final Map<String, Optional<Integer>> repartitions = new HashMap<>();

  private final Collection<Set<String>> copartitioned;

  TaskCounter(
      TopologyDescription description,
      TopologyMetadata metadata,
      String applicationId,
      Set<String> ticks) {
    subtopologies = description.subtopologies();
    this.applicationId = applicationId;
    this.ticks = ticks;
    copartitioned = metadata.copartitionGroups();
    metadata.topologyToSubtopologyTopicsInfoMap().values().stream()
        .flatMap(bySubtopology -> bySubtopology.values().stream())
        .flatMap(topics -> topics.repartitionSourceTopics.values().stream())
        .forEach(topic -> repartitions.put(topic.name(), topic.numberOfPartitions()));
  }

  /**
   * @param verifying fewer than all if a join ties the ticks to its inputs, and the sub-topology
   *     has a larger input that does not reach the join
   */
  record Tasks(int all, int verifying) {}

  /** For each ticks topic, the tasks of the sub-topology that reads it: at least one. */
  Map<String, Tasks> count(Admin admin) {
    Set<String> all =
        subtopologies.stream().flatMap(TaskCounter::patternsOf).findAny().isPresent()
            ? AdminCalls.await(admin.listTopics().names())
            : Set.of();
    List<String> read =
        subtopologies.stream().flatMap(each -> inputsOf(each, all)).distinct().toList();
    Count count = new Count(all, AdminCalls.partitions(admin, read));
    Map<String, Tasks> tasks = new HashMap<>();
    for (Subtopology subtopology : subtopologies) {
      for (String topic : namedSourcesOf(subtopology).filter(ticks::contains).toList()) {
        int most = Math.max(1, count.tasksOf(subtopology));
        int joined = partnersOf(topic).mapToInt(count::partitionsOf).max().orElse(most);
        tasks.put(topic, new Tasks(most, Math.max(1, joined)));
      }
    }
    return tasks;
  }

  private final class Count {
    private final Set<String> all;
    private final Map<String, Integer> existing;
    private final Set<Integer> visiting = new HashSet<>();

    Count(Set<String> all, Map<String, Integer> existing) {
      this.all = all;
      this.existing = existing;
    }

    int tasksOf(Subtopology subtopology) {
      if (!visiting.add(subtopology.id())) {
        return 0;
      }
      int tasks = inputsOf(subtopology, all).mapToInt(this::partitionsOf).max().orElse(0);
      visiting.remove(subtopology.id());
      return tasks;
    }

    private int partitionsOf(String topic) {
      if (existing.containsKey(topic) || !repartitions.containsKey(topic)) {
        return existing.getOrDefault(topic, 0);
      }
      List<String> partners = Stream.concat(Stream.of(topic), partnersOf(topic)).toList();
      return partners.stream()
          .flatMap(name -> fixed(name).stream())
          .findFirst()
          .orElseGet(() -> partners.stream().mapToInt(this::tasksThatWrite).max().orElse(0));
    }

    private Optional<Integer> fixed(String topic) {
      return Optional.ofNullable(existing.get(topic))
          .or(() -> repartitions.getOrDefault(topic, Optional.empty()));
    }

    private int tasksThatWrite(String topic) {
      return subtopologies.stream()
          .filter(
              each ->
                  nodesOf(each, Sink.class)
                      .anyMatch(
                          sink -> sink.topic() != null && topic.equals(fullName(sink.topic()))))
          .mapToInt(this::tasksOf)
          .max()
          .orElse(0);
    }
  }

  /** The application's topics that must have as many partitions as this one. */
  private Stream<String> partnersOf(String topic) {
    return copartitioned.stream()
        .filter(group -> group.contains(topic))
        .flatMap(Set::stream)
        .filter(name -> !ticks.contains(name));
  }

  private Stream<String> inputsOf(Subtopology subtopology, Set<String> all) {
    return Stream.concat(
            namedSourcesOf(subtopology),
            patternsOf(subtopology)
                .flatMap(pattern -> all.stream().filter(pattern.asMatchPredicate())))
        .filter(topic -> !ticks.contains(topic));
  }

  private Stream<String> namedSourcesOf(Subtopology subtopology) {
    return nodesOf(subtopology, Source.class)
        .map(Source::topicSet)
        .filter(Objects::nonNull)
        .flatMap(Set::stream)
        .map(this::fullName);
  }

  private static Stream<Pattern> patternsOf(Subtopology subtopology) {
    return nodesOf(subtopology, Source.class).map(Source::topicPattern).filter(Objects::nonNull);
  }

  private static <T> Stream<T> nodesOf(Subtopology subtopology, Class<T> kind) {
    return subtopology.nodes().stream().filter(kind::isInstance).map(kind::cast);
  }

  /** A description names a repartition topic without the application's id. */
  private String fullName(String topic) {
    String internal = applicationId + "-" + topic;
    return repartitions.containsKey(internal) ? internal : topic;
  }
}
