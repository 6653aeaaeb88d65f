package io.didstream.topology;

import io.didstream.model.text.Text;
import java.util.List;

/**
 * The names of one use of the operator. Its topics start with the application's id, as Streams' own
 * do. A use's name has no dot, so no two uses can make the same name.
 */
record OperatorNames(String applicationId, String use) {
  /** What the name of each of didstream's stores starts with. */
  static final String STORE_PREFIX = "didstream-";

  OperatorNames {
    if (!use.matches("[A-Za-z0-9-]{1,64}")) {
      throw new IllegalArgumentException(
          "'%s' cannot name a use of verify: it takes 1 to 64 letters, digits and hyphens"
              .formatted(Text.clip(use)));
    }
  }

  /** The name of a processor, source, sink or store. */
  String of(String part) {
    return STORE_PREFIX + use + "." + part;
  }

  String ticksTopic() {
    return applicationId + "-" + of("ticks");
  }

  String onceTopic() {
    return applicationId + "-" + of("once");
  }

  /** The stores beside the application's own. These tasks hand every single-use token over. */
  TaskNames stores() {
    return new TaskNames(of("waiting"), of("watches"), of("spent"));
  }

  /** The stores of the tasks that own the values of {@code jti}. */
  TaskNames onceStores() {
    return new TaskNames(of("once.waiting"), of("once.watches"), of("once.spent"));
  }

  String changelogOf(String store) {
    return applicationId + "-" + store + "-changelog";
  }

  /** Those of {@link #stores}, which spend nothing. */
  List<String> changelogs() {
    return stores().stores(false).stream().map(this::changelogOf).toList();
  }

  List<String> onceChangelogs() {
    return onceStores().stores(true).stream().map(this::changelogOf).toList();
  }
}
