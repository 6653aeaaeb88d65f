package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Status;
import io.didstream.serdes.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Causes each {@link Fault} in a loaded cluster.
 *
 * <p>A fault ends with every process started again, and once every partition has answered a token
 * that was sent after it. It only strikes an instance that holds a partition, or brokers that are
 * in sync. The last victim may still be starting.
 */
final class FaultInjector {
  private static final Topics TOPICS = Topics.DEFAULT;

  /** The broker looks for timed-out transactions once a second. */
  private static final Duration PAUSED = FaultCluster.TRANSACTION_TIMEOUT.plusMillis(1500);

  /** When an instance whose store is held back has paused at the latest. */
  private static final Duration STORE_PAUSED = FaultCluster.STORE_DELAY.plusSeconds(1);

  /** Unpacked, these are more than an instance's heap. */
  private static final int BACKLOG_RECORDS = 640;

  private static final int BACKLOG_RECORD_BYTES = 900_000;
  private static final int COSTLY_TOKENS = 30;

  private final Random random;
  private final FaultCluster cluster;
  private final Brokers brokers;
  private final FaultClient client;
  private final Ledger ledger;
  private final FaultLoad load;
  private final Poller poller;
  private @Nullable Node victim;

  /** Removals that a killed instance must still know of, to be tried once it has a partition. */
  private final Map<Withdrawal, Node> untried = new LinkedHashMap<>();

  FaultInjector(
      long seed, FaultCluster cluster, FaultClient client, Ledger ledger, FaultLoad load) {
    this.cluster = cluster;
    this.client = client;
    this.ledger = ledger;
    this.load = load;
    random = new Random(seed);
    brokers = cluster.brokers();
    poller =
        new Poller(
            () -> {
              cluster.requireAlive();
              load.requireAlive();
            });
  }

  void inject(Fault fault) throws Exception {
    Thread.sleep(random.nextInt(300));
    switch (fault) {
      case UPGRADE -> upgrade();
      case PAUSE -> instance().pause(PAUSED);
      case KILL -> instance().kill().start();
      case KILL_WITH_STORES -> killBetweenRemovals();
      case REBALANCE -> instance().stop().start();
      case WIPE -> instance().kill().wipe().start();
      case JOIN -> replaceInstance();
      case BROKER_STOP -> broker().stop().start();
      case BROKER_KILL -> broker().kill().start();
      case ALL_BROKERS_DOWN -> killAllBrokers();
      case COMPRESSED_BACKLOG -> sendBacklog();
      case COSTLY_BURST -> sendCostlyBurst();
      case GROW -> grow();
      case HIDDEN_REMOVAL -> hideRemoval();
      case HIDDEN_REVOCATION -> hideRevocation();
      case HUNG_TRANSACTION -> holdBackVerdicts();
    }
    awaitAnswers();
    tryRemovals();
  }

  /**
   * An instance that has a partition, and the last victim only if no other has one. One that has
   * much state to restore gets its share at a later rebalance, for which the run does not wait.
   */
  private Node instance() throws Exception {
    return instance(any -> true);
  }

  private Node instance(Predicate<Node> suitable) throws Exception {
    List<Node> candidates = new ArrayList<>(cluster.instances());
    Collections.shuffle(candidates, random);
    candidates.sort(Comparator.comparing(candidate -> candidate.equals(victim)));
    poller.await(
        "No suitable instance has a partition",
        () -> {
          for (Node candidate : candidates) {
            if (suitable.test(candidate) && cluster.hasWork(candidate)) {
              victim = candidate;
              return true;
            }
          }
          return false;
        });
    return requireNonNull(victim);
  }

  private Node broker() throws Exception {
    awaitBrokers();
    TopicPartition any = ledger.partition(anyPartition());
    return brokers.leaderOf(any.topic(), any.partition());
  }

  private int anyPartition() {
    return random.nextInt(ledger.partitions());
  }

  /** As the manual says. The load has tokens waiting at every step. */
  private void upgrade() throws Exception {
    List<Withdrawal> watchedByRelease =
        List.of(watched(Withdrawal.Kind.KEY_REMOVAL), watched(Withdrawal.Kind.REVOCATION));
    for (Node instance : cluster.instances()) {
      cluster.upgrade(instance);
      awaitWork(instance);
      awaitAnswers();
    }
    watchedByRelease.forEach(Withdrawal::withdraw);
  }

  /** The store may not have flushed the first removal, and has not read the second. */
  private void killBetweenRemovals() throws Exception {
    Node instance = instance(KeptStores::areMarked);
    Withdrawal before = watched(Withdrawal.Kind.KEY_REMOVAL);
    Withdrawal after = watched(Withdrawal.Kind.KEY_REMOVAL);
    before.withdraw();
    awaitRetractions(before);
    instance.kill();
    String stores = KeptStores.identity(instance);
    after.withdraw();
    instance.start();
    poller.await(instance.name() + " is not ready", () -> cluster.isReady(instance));
    KeptStores.require(instance, stores);
    awaitRetractions(after);
    untried.put(before, instance);
    untried.put(after, instance);
  }

  private void tryRemovals() throws Exception {
    List<Withdrawal> due = new ArrayList<>();
    for (Map.Entry<Withdrawal, Node> each : untried.entrySet()) {
      if (!cluster.instances().contains(each.getValue()) || cluster.hasWork(each.getValue())) {
        due.add(each.getKey());
      }
    }
    if (!due.isEmpty()) {
      due.forEach(untried::remove);
      due.forEach(Withdrawal::presentAgain);
      end(due);
    }
  }

  private void replaceInstance() throws Exception {
    Node old = instance();
    awaitWork(cluster.addInstance(null));
    awaitAnswers();
    cluster.removeInstance(old);
  }

  private void killAllBrokers() throws Exception {
    awaitBrokers();
    brokers.nodes().forEach(Node::kill);
    for (Node broker : brokers.nodes()) {
      broker.start();
    }
    awaitBrokers();
  }

  /** In a transaction, so that the instance finds all of it at once. */
  private void sendBacklog() {
    try (OpenTransaction backlog = new OpenTransaction(brokers.clientConfig())) {
      String token = "x".repeat(BACKLOG_RECORD_BYTES);
      client.sendMany(backlog, anyPartition(), BACKLOG_RECORDS, token, ErrorCode.MALFORMED_TOKEN);
      backlog.commit();
    }
  }

  private void sendCostlyBurst() {
    client.publishDocument(Trial.CLUB.did(), Trial.CLUB.document());
    client.flush();
    try (OpenTransaction burst = new OpenTransaction(brokers.clientConfig())) {
      String token =
          TokenShapes.withProofs(1, "eddsa-rdfc-2022", Shape.parts(3000, "'m§':{'a':'§'}"));
      client.sendMany(burst, anyPartition(), COSTLY_TOKENS, token, ErrorCode.INVALID_SIGNATURE);
      burst.commit();
    }
  }

  private void grow() throws Exception {
    awaitBrokers();
    String input = ledger.deployment.firstInput();
    brokers.grow(input, ledger.partitionsOf(input) + 1);
    ledger.addPartition(input);
  }

  /**
   * Also hides the documents of tokens whose lookup timeout ends while the instances pause. The
   * aborted record would make the forger's tokens valid.
   */
  private void hideRemoval() throws Exception {
    Duration least = STORE_PAUSED.plusSeconds(1);
    Duration most = least.plusSeconds(2);
    Withdrawal removal = watched(Withdrawal.Kind.KEY_REMOVAL);
    try (OpenTransaction open = new OpenTransaction(brokers.clientConfig())) {
      poller.await(
          "No token is near its lookup timeout",
          () -> load.unknown().someHaveLeft(least.plusSeconds(1), most));
      write(open, TOPICS.resolutions(), load.forger().did(), load.forger().document());
      load.unknown().supply(least, most);
      withdrawUnseen(removal, most.plusSeconds(1));
    }
    end(List.of(removal));
  }

  private void hideRevocation() throws Exception {
    Withdrawal revocation = watched(Withdrawal.Kind.REVOCATION);
    try (OpenTransaction open = new OpenTransaction(brokers.clientConfig())) {
      write(open, TOPICS.statusLists(), "https://lists.example/aborted", "aborted");
      withdrawUnseen(revocation, STORE_PAUSED.plusSeconds(1));
    }
    end(List.of(revocation));
  }

  private static void withdrawUnseen(Withdrawal withdrawal, Duration hiddenFor)
      throws InterruptedException {
    withdrawal.withdraw();
    Thread.sleep(STORE_PAUSED.toMillis());
    withdrawal.presentAgain();
    Thread.sleep(hiddenFor.minus(STORE_PAUSED).toMillis());
  }

  /** Until an instance reports it, as an operator would learn of it. */
  private void holdBackVerdicts() throws Exception {
    Node instance = instance();
    String topic = TOPICS.verdicts(Status.VALID);
    String series = "didstream_unreadable_seconds{topic=\"" + topic + "\"}";
    try (OpenTransaction open = new OpenTransaction(brokers.clientConfig())) {
      write(open, topic, "aborted", "aborted");
      poller.await("No metric shows the transaction", () -> cluster.metric(instance, series) > 1);
    }
  }

  private static void write(OpenTransaction open, String topic, String key, String value)
      throws Exception {
    open.producer()
        .send(new ProducerRecord<>(topic, key.getBytes(UTF_8), value.getBytes(UTF_8)))
        .get();
  }

  private Withdrawal watched(Withdrawal.Kind kind) throws Exception {
    Withdrawal withdrawal = new Withdrawal(kind, client, ledger);
    poller.await("Watched tokens get no verdict", withdrawal::isWatched);
    return withdrawal;
  }

  /** Once later tokens are answered, those that were presented again have been verified. */
  private void end(List<Withdrawal> withdrawals) throws Exception {
    awaitAnswers();
    for (Withdrawal withdrawal : withdrawals) {
      awaitRetractions(withdrawal);
      withdrawal.end();
    }
  }

  private void awaitRetractions(Withdrawal withdrawal) throws Exception {
    poller.await("A withdrawn credential is not retracted", withdrawal::isRetracted);
  }

  private void awaitBrokers() throws Exception {
    poller.await("The brokers do not get in sync", brokers::areInSync);
  }

  private void awaitWork(Node instance) throws Exception {
    poller.await(instance.name() + " gets no partition", () -> cluster.hasWork(instance));
  }

  void awaitAnswers() throws Exception {
    int next = ledger.size();
    poller.await("A partition gives no more verdicts", () -> ledger.hasAnsweredFrom(next));
  }

  /** Gives the last victim its chance to repeat something, and then ends the load. */
  void settle() throws Exception {
    for (Node instance : cluster.instances()) {
      awaitWork(instance);
    }
    tryRemovals();
    awaitAnswers();
    load.end();
    // What never comes is for the ledger to show.
    poller.comes(() -> load.hasSentAll() && ledger.owesNothing());
  }
}
