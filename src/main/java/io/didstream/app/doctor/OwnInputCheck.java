package io.didstream.app.doctor;

import io.didstream.topology.PipelineSettings;
import io.didstream.topology.TopicFault;
import io.didstream.topology.admin.AdminCalls;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Looks at one of the user's own inputs. It suggests no change, since others depend on them. */
final class OwnInputCheck {
  private OwnInputCheck() {}

  static Finding run(Admin admin, String topic, PipelineSettings settings) {
    TopicDescription description;
    try {
      description = AdminCalls.describe(admin, topic);
    } catch (UnknownTopicOrPartitionException e) {
      return Finding.problem(
          topic + " does not exist, and didstream creates no topic that tokens-topic names");
    } catch (AuthorizationException e) {
      return Finding.warning(topic + " cannot be checked without the rights on it");
    }
    if (description.partitions().stream()
        .anyMatch(partition -> partition.leader() == null || partition.leader().isEmpty())) {
      return Finding.problem(topic + " has a partition without a leader");
    }
    Config config;
    try {
      config = AdminCalls.config(admin, topic);
    } catch (AuthorizationException notNeeded) {
      return Finding.ok(topic + " exists");
    }
    if (TopicFault.isCompacted(config)) {
      return Finding.warning(
          topic
              + " is compacted, so a record can give way to a later one with its key before it is"
              + " read or replayed");
    }
    return TopicFault.maxRecordBytes(config) > settings.maxRecordBytes()
        ? Finding.warning(
            topic
                + " takes records that are larger than max-record-size. Such a record cannot wait,"
                + " be passed on or be replayed")
        : Finding.ok(topic + " exists");
  }
}
