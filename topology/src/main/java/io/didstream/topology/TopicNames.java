package io.didstream.topology;

import io.didstream.model.text.Text;
import io.didstream.model.verdict.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The rules for the names that a user gives to inputs and outputs. */
final class TopicNames {
  private static final String INTERNAL = "an internal topic";

  private TopicNames() {}

  /** Returns the name, if Kafka allows it for a topic. */
  static String legal(String name) {
    if (!name.matches("[A-Za-z0-9._-]{1,249}") || name.equals(".") || name.equals("..")) {
      throw new IllegalArgumentException(
          "'%s' is not a topic's name, which has 1 to 249 letters, digits, dots, hyphens and underscores"
              .formatted(Text.clip(name)));
    }
    return name;
  }

  /**
   * Throws if one topic has two uses. An output that is read again would loop, and a sender who can
   * write an input could forge whatever shares its topic.
   */
  static void requireDistinct(PipelineSettings settings, List<String> changelogs) {
    List<String> internal = new ArrayList<>(changelogs);
    for (String compacted : CompactedTopic.namesIn(settings.topics())) {
      internal.addAll(List.of(compacted, CompactedTopic.backupOf(compacted)));
    }
    internal.addAll(settings.optionalSources());
    for (String name : List.of("lookups", "ticks", "replays")) {
      internal.add(settings.topics().prefix() + name);
    }
    internal.addAll(List.of("__consumer_offsets", "__transaction_state", "__share_group_state"));

    Map<String, String> uses = new HashMap<>();
    internal.forEach(name -> uses.put(name, INTERNAL));
    settings.ownInputs().forEach(name -> claim(uses, name, "tokens-topic"));
    uses.putIfAbsent(settings.topics().tokens(), "didstream's topic for tokens");
    Map<String, String> verdicts = new HashMap<>();
    for (Status status : Status.values()) {
      verdicts.putIfAbsent(settings.verdictTopic(status), status + "-topic");
    }
    verdicts.forEach((name, setting) -> claim(uses, name, setting));
    claim(uses, settings.retractionsTopic(), "retractions-topic");
    String pass = settings.passTopic();
    if (pass != null) {
      claim(uses, pass, "pass-topic");
    }
  }

  private static void claim(Map<String, String> uses, String name, String use) {
    String other = uses.put(name, use);
    if (use.equals(other)) {
      throw new IllegalArgumentException(use + " names " + name + " twice");
    } else if (other != null) {
      throw new IllegalArgumentException(
          "%s cannot be both %s and %s. Only valid-topic, invalid-topic and indeterminate-topic may be one topic"
              .formatted(name, other, use));
    }
  }
}
