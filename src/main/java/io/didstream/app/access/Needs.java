package io.didstream.app.access;

import static org.apache.kafka.common.acl.AclOperation.ALTER;
import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.DELETE;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE_CONFIGS;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;

import io.didstream.model.verdict.Status;
import io.didstream.serdes.Topics;
import io.didstream.topology.CompactedTopic;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.PipelineTopics;
import io.didstream.topology.admin.TopicSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/**
 * What a command needs of a cluster. Describe is listed only where no other right implies it.
 *
 * @param topics those that it creates if they are missing, for which it then needs Create
 */
public record Needs(String command, List<TopicSpec> topics, List<Right> rights) {
  /** The stream, without the resolver. */
  public static Needs ofStream(PipelineTopics topics, boolean transactional) {
    List<Right> rights = new ArrayList<>();
    rights.addAll(on(topics.settings().ownInputs().stream(), READ));
    rights.addAll(on(Stream.of(topics.tokens().name()), READ, DESCRIBE_CONFIGS));
    rights.addAll(on(names(topics.compacted()), READ, DESCRIBE_CONFIGS));
    rights.addAll(on(Stream.of(topics.lookups().name()), WRITE, DESCRIBE_CONFIGS));
    rights.addAll(on(names(topics.outputs()), WRITE, DESCRIBE_CONFIGS));
    rights.addAll(on(names(topics.pass()), WRITE, DESCRIBE_CONFIGS));
    rights.addAll(on(names(topics.internal()), READ, WRITE, DESCRIBE_CONFIGS));
    rights.add(Right.on(READ, ResourceType.GROUP, topics.applicationId()));
    if (transactional) {
      // Streams names a thread's transactions <application.id>-<process id>-<thread>.
      String prefix = topics.applicationId() + "-";
      rights.add(
          new Right(
              WRITE,
              new ResourcePattern(ResourceType.TRANSACTIONAL_ID, prefix, PatternType.PREFIXED),
              null));
    } else if (!topics.settings().ownInputs().isEmpty()) {
      rights.add(
          Right.on(
              WRITE, ResourceType.TRANSACTIONAL_ID, inputsTransactionalId(topics.applicationId())));
    }
    on(names(topics.internal()), ALTER)
        .forEach(right -> rights.add(right.onlyTo("follow when the tokens topic grows")));
    rights.addAll(toSeeARepair(topics));
    return new Needs("run", topics.all(), rights);
  }

  /** Under this id, an instance commits the offsets of an input that is new or was dropped. */
  public static String inputsTransactionalId(String applicationId) {
    return applicationId + "-inputs";
  }

  public static Needs ofResolver(PipelineTopics topics) {
    List<Right> rights = new ArrayList<>();
    rights.addAll(on(names(topics.compacted()), READ, WRITE, DESCRIBE_CONFIGS));
    rights.addAll(on(Stream.of(topics.lookups().name()), READ));
    rights.add(Right.on(READ, ResourceType.GROUP, topics.applicationId() + "-resolver"));
    rights.addAll(toSeeARepair(topics));
    return new Needs("resolver", topics.ofResolver(), rights);
  }

  private static List<Right> toSeeARepair(PipelineTopics topics) {
    return on(names(topics.compacted()).map(CompactedTopic::backupOf), DESCRIBE).stream()
        .map(right -> right.onlyTo("see an unfinished repair"))
        .toList();
  }

  /** For {@code send} to these topics. It awaits verdicts if one of them is the tokens topic. */
  public static Needs ofSend(PipelineSettings settings, List<String> written) {
    Needs writer = ofWriter("send", written);
    return written.contains(settings.managedInput())
        ? writer.and(new Needs("send", List.of(), on(settings.verdictTopics().stream(), READ)))
        : writer;
  }

  public static Needs ofWriter(String command, List<String> topics) {
    return new Needs(command, List.of(), on(topics.stream(), WRITE));
  }

  public static Needs ofReplay(PipelineSettings settings, boolean dryRun) {
    TopicSpec replays = replays(settings.topics(), -1);
    List<Right> rights =
        new ArrayList<>(
            on(Stream.of(settings.verdictTopic(Status.INDETERMINATE), replays.name()), READ));
    if (!settings.readsBareTokens()) {
      rights.addAll(on(settings.inputs().stream(), READ));
      rights.addAll(on(Stream.of(settings.managedInput()), DESCRIBE_CONFIGS));
    }
    if (dryRun) {
      return new Needs("replay", List.of(), rights);
    }
    rights.addAll(on(Stream.of(settings.managedInput(), replays.name()), WRITE));
    rights.add(Right.on(WRITE, ResourceType.TRANSACTIONAL_ID, replays.name()));
    return new Needs("replay", List.of(replays), rights);
  }

  /** The topic of what {@code replay} has sent. Its name is the transactional id too. */
  public static TopicSpec replays(Topics topics, long retentionMillis) {
    return new TopicSpec(
        topics.prefix() + "replays",
        1,
        (short) -1,
        Map.of(),
        Map.of(TopicConfig.RETENTION_MS_CONFIG, Long.toString(retentionMillis)));
  }

  public static Needs ofRepair(Topics topics, boolean dryRun) {
    List<Right> rights = new ArrayList<>();
    for (String topic : CompactedTopic.namesIn(topics)) {
      String backup = CompactedTopic.backupOf(topic);
      if (dryRun) {
        rights.addAll(on(Stream.of(topic), READ, DESCRIBE_CONFIGS));
        rights.addAll(on(Stream.of(backup), DESCRIBE));
      } else {
        rights.addAll(on(Stream.of(topic, backup), READ, WRITE, CREATE, DELETE, DESCRIBE_CONFIGS));
      }
    }
    return new Needs("repair-topics", List.of(), rights);
  }

  /** Adds the needs of something that runs in the same process. */
  public Needs and(Needs other) {
    return new Needs(
        command,
        Stream.concat(topics.stream(), other.topics.stream()).distinct().toList(),
        Stream.concat(rights.stream(), other.rights.stream()).distinct().toList());
  }

  private static Stream<String> names(List<TopicSpec> topics) {
    return topics.stream().map(TopicSpec::name);
  }

  private static List<Right> on(Stream<String> topics, AclOperation... operations) {
    return topics
        .flatMap(topic -> Arrays.stream(operations).map(each -> Right.onTopic(each, topic)))
        .toList();
  }
}
