package io.didstream.topology;

import io.didstream.model.text.Internal;
import io.didstream.topology.admin.AdminCalls;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds a compacted topic that has become unsafe, has gained partitions, or was deleted or
 * recreated, since its consumers would silently miss tombstones. An unreachable cluster does not
 * count as a change.
 */
@Internal
public final class CompactedTopicCheck {
  private static final Logger LOG = LoggerFactory.getLogger(CompactedTopicCheck.class);

  /** A broker that is behind the controller may not know a topic yet. */
  private static final int MISSES_UNTIL_DELETED = 3;

  private final Admin admin;
  private final TopicSetup.Found found;
  private final Map<String, Integer> partitionsAtStart = new HashMap<>();
  private int misses;
  private boolean warned;

  public CompactedTopicCheck(Admin admin, TopicSetup.Found found) {
    this.admin = admin;
    this.found = found;
  }

  /** Asks the cluster once. Gives the reason to stop, or null if there is none. */
  public @Nullable KafkaException findChange() {
    List<String> names = CompactedTopic.namesIn(found.settings().topics());
    List<CompactedTopic> topics = new ArrayList<>();
    try {
      for (String name : names) {
        topics.add(
            new CompactedTopic(AdminCalls.describe(admin, name), AdminCalls.config(admin, name)));
      }
      misses = 0;
      warned = false;
      topics.forEach(topic -> topic.requireSafe(found.settings()));
      return changeIn(topics);
    } catch (CompactedTopic.UnsafeException e) {
      return e;
    } catch (UnknownTopicOrPartitionException e) {
      return ++misses < MISSES_UNTIL_DELETED ? null : stop(names.get(topics.size()), "was deleted");
    } catch (RetriableException | InterruptException e) {
      LOG.debug("No answer about the topics: {}", e.getMessage());
      return null;
    } catch (KafkaException e) {
      if (!warned) {
        LOG.warn("Cannot check that {} are still safe: {}", names, e.getMessage());
      }
      warned = true;
      return null;
    }
  }

  private @Nullable KafkaException changeIn(List<CompactedTopic> topics) {
    for (CompactedTopic topic : topics) {
      if (!found.compactedTopicIds().contains(CompactedTopic.idsOf(List.of(topic)))) {
        return stop(topic.name(), "was deleted and made anew");
      }
      // Even if several partitions are allowed, only those that existed at start-up are read.
      if (topic.partitions()
          > partitionsAtStart.computeIfAbsent(topic.name(), name -> topic.partitions())) {
        return stop(topic.name(), "has gained partitions");
      }
    }
    return null;
  }

  private static KafkaException stop(String topic, String change) {
    return new KafkaException(
        topic
            + " "
            + change
            + ", so what was read from it no longer counts; start didstream again");
  }
}
