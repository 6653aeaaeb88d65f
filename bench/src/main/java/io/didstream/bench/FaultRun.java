package io.didstream.bench;

import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Status;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/**
 * Strikes a loaded cluster with one fault after another, and then balances the {@link Ledger}.
 *
 * <p>The property {@code seed} decides the order of the faults, their victims and the load, but not
 * the timing. The property {@code faults} replaces those of the long or the short run.
 */
final class FaultRun {
  private static final long SEED = Long.getLong("seed", 1);

  /** So many faults before the end, the load stops sending tokens that wait until they time out. */
  private static final int FAULTS_WITHOUT_TIMEOUTS = 7;

  private final Random random = new Random(SEED);
  private final List<Fault> faults;
  private final FaultCluster cluster;
  private final FaultClient client;
  private final Ledger ledger;
  private final Results results;

  private FaultRun(
      List<Fault> faults,
      FaultCluster cluster,
      FaultClient client,
      Ledger ledger,
      Results results) {
    this.faults = faults;
    this.cluster = cluster;
    this.client = client;
    this.ledger = ledger;
    this.results = results;
  }

  static void longRun(Results results) throws Exception {
    exactlyOnce(Deployment.DEFAULT, chosenOr(shuffled(Fault.ofLongRun(1))), results);
  }

  /** A fifth of the long run, with each kind of fault that the deployment can have. */
  static void of(Deployment deployment, Results results) throws Exception {
    exactlyOnce(deployment, deployment.canHave(chosenOr(shuffled(Fault.ofLongRun(5)))), results);
  }

  static void eachKindOnce(Results results) throws Exception {
    exactlyOnce(Deployment.DEFAULT, chosenOr(List.of(Fault.values())), results);
  }

  /** Enough to meet a broker's fault that shows at one kill in twelve, as KAFKA-20734 does. */
  static void brokerKills(Results results) throws Exception {
    exactlyOnce(Deployment.DEFAULT, Collections.nCopies(60, Fault.BROKER_KILL), results);
  }

  /** Shows that the ledger finds a second verdict. It ends at the first fault that brings one. */
  static void control(Results results) throws Exception {
    run(
        Deployment.DEFAULT,
        Collections.nCopies(20, Fault.KILL),
        StreamsConfig.AT_LEAST_ONCE,
        null,
        run -> run.expect(Ledger.Discrepancy.SECOND_VERDICT),
        results);
  }

  /** Shows that the ledger finds a false valid: the first release misses a hidden removal. */
  static void releaseControl(Results results) throws Exception {
    run(
        Deployment.DEFAULT,
        List.of(Fault.HIDDEN_REMOVAL),
        StreamsConfig.EXACTLY_ONCE_V2,
        Builds.firstRelease(),
        run -> run.expect(Ledger.Discrepancy.FALSE_VALID),
        results);
  }

  private static List<Fault> chosenOr(List<Fault> usual) {
    String chosen = System.getProperty("faults");
    return chosen == null ? usual : shuffled(Fault.parse(chosen));
  }

  /** The upgrade comes first, since the release does not survive every other fault. */
  private static List<Fault> shuffled(List<Fault> faults) {
    List<Fault> order = new ArrayList<>(faults);
    Collections.shuffle(order, new Random(SEED));
    order.sort(Comparator.comparing(fault -> fault != Fault.UPGRADE));
    return order;
  }

  /** Says whether all went as it should. */
  private interface Expectation {
    boolean isMetBy(FaultRun run) throws Exception;
  }

  private static void exactlyOnce(Deployment deployment, List<Fault> faults, Results results)
      throws Exception {
    Path release = faults.contains(Fault.UPGRADE) ? Builds.firstRelease() : null;
    run(
        deployment,
        faults,
        StreamsConfig.EXACTLY_ONCE_V2,
        release,
        FaultRun::expectBalance,
        results);
  }

  private static void run(
      Deployment deployment,
      List<Fault> faults,
      String guarantee,
      @Nullable Path release,
      Expectation expectation,
      Results results)
      throws Exception {
    Path folder = Files.createTempDirectory("didstream-faults");
    long start = System.nanoTime();
    boolean passed = false;
    System.out.println("  seed " + SEED + ", " + guarantee);
    try (FaultCluster cluster = new FaultCluster(folder, deployment, guarantee)) {
      cluster.start(release);
      Ledger ledger = new Ledger(deployment);
      try (FaultClient client = new FaultClient(cluster.brokers().clientConfig(), ledger)) {
        passed = expectation.isMetBy(new FaultRun(faults, cluster, client, ledger, results));
      }
    } finally {
      if (passed) {
        Utils.delete(folder.toFile());
      } else {
        System.out.println("  The logs and the data are kept in " + folder);
      }
    }
    results.figure("the run took", (System.nanoTime() - start) / 1e9, "s");
  }

  private boolean expectBalance() throws Exception {
    int lastWithTimeouts =
        Math.max(
            Math.max(0, faults.size() - 1 - FAULTS_WITHOUT_TIMEOUTS),
            faults.lastIndexOf(Fault.HIDDEN_REMOVAL));
    try (FaultLoad load = new FaultLoad(random.nextLong(), client, ledger)) {
      FaultInjector injector = injector(load);
      for (int i = 0; i < faults.size(); i++) {
        inject(injector, i);
        if (i == lastWithTimeouts) {
          load.unknown().end();
        }
      }
      injector.settle();
    }
    for (Node instance : cluster.instances()) {
      instance.stop();
    }
    client.readToTheEnd();
    FaultClient.Waiting waiting = client.waiting();
    describe(client.aborted());

    boolean balanced = waiting.still() == 0;
    for (Ledger.Discrepancy kind : Ledger.Discrepancy.values()) {
      List<Ledger.Account> accounts = ledger.with(kind);
      results.atMost(kind.counted, accounts.size(), 0);
      accounts.stream().limit(3).forEach(account -> System.out.println("    " + account));
      balanced &= accounts.isEmpty();
    }
    // Or the stores were not found, and the next count could not fail.
    results.atLeast("tokens that waited in a store", waiting.ever(), 1);
    results.atMost("tokens left in the waiting stores", waiting.still(), 0);
    return balanced;
  }

  private boolean expect(Ledger.Discrepancy discrepancy) throws Exception {
    int injected = 0;
    try (FaultLoad load = new FaultLoad(random.nextLong(), client, ledger)) {
      FaultInjector injector = injector(load);
      while (injected < faults.size() && ledger.with(discrepancy).isEmpty()) {
        inject(injector, injected++);
      }
    }
    results.figure("faults", injected, "");
    results.figure("records", ledger.size(), "");
    int found = ledger.with(discrepancy).size();
    results.atLeast(discrepancy.counted, found, 1);
    Ledger.Discrepancy wrong = Ledger.Discrepancy.WRONG_VERDICT;
    results.figure(wrong.counted, ledger.with(wrong).size(), "");
    return found > 0;
  }

  private FaultInjector injector(FaultLoad load) throws Exception {
    FaultInjector injector = new FaultInjector(random.nextLong(), cluster, client, ledger, load);
    injector.awaitAnswers();
    return injector;
  }

  private void inject(FaultInjector injector, int index) throws Exception {
    long start = System.currentTimeMillis();
    System.out.printf(Locale.ROOT, "  %tT %3d %-20s", start, index + 1, faults.get(index));
    injector.inject(faults.get(index));
    System.out.printf(Locale.ROOT, "%5.1f s%n", (System.currentTimeMillis() - start) / 1e3);
  }

  private void describe(long aborted) {
    results.figure("faults", faults.size(), "");
    for (Fault fault : Fault.values()) {
      results.figure("  " + fault.counted, Collections.frequency(faults, fault), "");
    }
    results.figure("records", ledger.size(), "");
    for (Status status : Status.values()) {
      results.figure("  " + status, (double) ledger.owed(status), "");
    }
    results.figure("  that are copies of a token for single use", (double) ledger.copies(), "");
    results.figure("  that were passed on", (double) ledger.passed(), "");
    results.figure("  that timed out", (double) ledger.owed(ErrorCode.DID_UNRESOLVED), "");
    results.figure("  that are owed a retraction", (double) ledger.owedRetractions(), "");
    results.figure("verdicts and retractions that were aborted", (double) aborted, "");
  }
}
