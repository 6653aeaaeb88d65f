package io.didstream.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** The kinds of fault that a {@link FaultInjector} causes, in the order of the short run. */
enum Fault {
  UPGRADE("rolling upgrades from the first release", 1),
  PAUSE("instances paused past both timeouts", 40),
  KILL("instances killed", 38),
  BROKER_STOP("broker restarts, clean", 8),
  HUNG_TRANSACTION("hung transactions on a verdict topic", 10),
  COSTLY_BURST("bursts of costly RDF credentials", 6),
  REBALANCE("rebalances, by an instance that leaves and joins", 29),
  HIDDEN_REVOCATION("revocations hidden by an open transaction", 6),
  KILL_WITH_STORES("instances killed between two removals of a key", 16),
  HIDDEN_REMOVAL("removals of a key hidden by an open transaction", 6),
  BROKER_KILL("broker restarts, killed", 12),
  COMPRESSED_BACKLOG("compressed backlogs of large records", 5),
  GROW("partitions added to the tokens topic", 3),
  WIPE("state folders wiped", 12),
  JOIN("new instances, each in place of an old one", 3),
  ALL_BROKERS_DOWN("kills of all brokers at once", 5);

  final String counted;
  private final int timesInLongRun;

  Fault(String counted, int timesInLongRun) {
    this.counted = counted;
    this.timesInLongRun = timesInLongRun;
  }

  /** The long run's faults, each so many times fewer, but at least once. */
  static List<Fault> ofLongRun(int fewer) {
    return Arrays.stream(values())
        .flatMap(
            fault ->
                Collections.nCopies((fault.timesInLongRun + fewer - 1) / fewer, fault).stream())
        .toList();
  }

  /** Reads a list such as {@code upgrade,kill:3}. */
  static List<Fault> parse(String list) {
    List<Fault> faults = new ArrayList<>();
    for (String item : list.split(",", -1)) {
      String[] parts = item.strip().split(":", 2);
      Fault fault =
          Arrays.stream(values())
              .filter(each -> each.toString().equals(parts[0]))
              .findAny()
              .orElse(null);
      if (fault == null || (parts.length == 2 && !parts[1].matches("[1-9][0-9]{0,3}"))) {
        throw new IllegalArgumentException(
            "Cannot read the fault '%s'; write KIND or KIND:COUNT, with a kind from %s"
                .formatted(item, Arrays.toString(values())));
      }
      faults.addAll(Collections.nCopies(parts.length == 2 ? Integer.parseInt(parts[1]) : 1, fault));
    }
    if (Collections.frequency(faults, UPGRADE) > 1) {
      throw new IllegalArgumentException("A run can have only one " + UPGRADE);
    }
    return faults;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
