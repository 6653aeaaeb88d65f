package io.didstream.app;

import static io.didstream.testkit.Fixtures.bytes;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.didstream.app.access.Needs;
import io.didstream.app.access.Right;
import io.didstream.app.console.CommandException;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.StreamsSetup;
import io.didstream.app.metrics.LagMonitor;
import io.didstream.app.settings.Settings;
import io.didstream.testkit.TestIssuer;
import io.didstream.topology.StoreGuard;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.serialization.StringSerializer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The pipeline on topics that are not its own, on a broker that would create any it asks for. */
@Tag("slow")
@Tag("cluster")
class OwnTopicsIT {
  private static final String TOKEN = TestIssuer.selfContained().jwt();
  private static final String INPUTS = "--tokens-topic";

  @TempDir private static Path folder;
  private static SecuredBroker broker;

  @BeforeAll
  static void startBroker() throws Exception {
    broker =
        new SecuredBroker(folder, List.of("least"), Map.of("auto.create.topics.enable", "true"));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  private static OwnTopics topics(String name) {
    return new OwnTopics(broker, "admin", name, folder);
  }

  private static void assertRefused(ThrowingCallable start, String... words) {
    assertThatThrownBy(start)
        .isInstanceOfSatisfying(
            CommandException.class, e -> assertThat(e.exitStatus()).isEqualTo(2))
        .hasMessageContainingAll(words);
  }

  private static Header bearer(String token) {
    return new RecordHeader("authorization", bytes("Bearer " + token));
  }

  private static void deleteBefore(OwnTopics own, String topic, int partition, long offset)
      throws Exception {
    var records =
        Map.of(new TopicPartition(topic, partition), RecordsToDelete.beforeOffset(offset));
    own.client.admin.deleteRecords(records).all().get();
  }

  private static KafkaProducer<String, String> transactional(String id) {
    var producer =
        new KafkaProducer<>(
            Map.<String, Object>of("bootstrap.servers", broker.address(), "transactional.id", id),
            new StringSerializer(),
            new StringSerializer());
    producer.initTransactions();
    return producer;
  }

  @Test
  void shouldCreateNothingWhenAnInputIsMissing() throws Exception {
    try (OwnTopics own = topics("typo")) {
      assertRefused(() -> own.prepare(INPUTS, "typo.ordres"), "no topic typo.ordres");
      Run doctor = own.run("doctor", INPUTS, "typo.ordres");
      assertThat(doctor.out()).contains("typo.ordres does not exist");
      assertThat(doctor.status()).isEqualTo(1);
      own.run("send", INPUTS, "typo.ordres", TOKEN).assertFailed(3, "typo.inbox");
      own.run("replay", INPUTS, "typo.ordres").assertFailed(3, "typo.inbox");
      assertThat(own.client.admin.listTopics().names().get()).noneMatch(n -> n.startsWith("typo"));
    }
  }

  @Test
  void shouldGateAndReplayWithOnlyReadOnTheInputs() throws Exception {
    TestIssuer late = TestIssuer.named("late");
    try (OwnTopics own = new OwnTopics(broker, "least", "gate", folder)) {
      String small =
          own.create("small", 1, Map.of("cleanup.policy", "compact", "compression.type", "gzip"));
      String wide = own.create("wide", 2, Map.of("max.message.bytes", "8000000"));
      String pass =
          own.create("pass", 1, Map.of("cleanup.policy", "compact", "max.message.bytes", "3000"));
      String[] names = {
        INPUTS,
        small + "," + wide,
        "--pass-topic",
        pass,
        "--token-from",
        "header:authorization",
        "--lookup-timeout",
        "200ms",
        "--max-record-size",
        "1MiB"
      };
      String[] flags = with(names, "--pass-unsigned-values", "true", "--start-from", "latest");
      List<Right> rights = provide(own, own.settings(flags));
      assertThat(rights)
          .filteredOn(right -> List.of(small, wide).contains(right.resource().name()))
          .extracting(Right::operation)
          .containsOnly(AclOperation.READ);

      own.produce(small, 0, "before", "{}", bearer(TOKEN));
      own.prepare(flags);
      // Together they are larger than a batch on the pass topic may be.
      List<String> keys = IntStream.range(0, 10).mapToObj(i -> "k" + i).toList();
      keys.forEach(key -> own.produce(small, 0, key, "x".repeat(1000), bearer(TOKEN)));
      own.produce(wide, 0, "gone", "{}", bearer(late.jwt()));
      own.produce(wide, 0, "huge", "x".repeat(2 << 20), bearer(late.jwt()));
      own.produce(wide, 1, "late", "{\"order\":7}", bearer(late.jwt()));
      own.produce(wide, 1, "large", "x".repeat(4000), bearer(TOKEN));
      own.produce(wide, 1, null, "{}", bearer(TOKEN));
      Settings settings = own.settings(flags);
      var inputs = new StreamsSetup(settings).pipeline();
      try (LagMonitor lag = new LagMonitor(Cluster.of(settings), "gate", inputs)) {
        OwnTopics.await(() -> lag.last().equals(new LagMonitor.Reading(15, 2)));
      }
      StoreGuard stores = own.start(flags).pipeline().storeGuard();
      List<String> expected = new ArrayList<>(keys.stream().map(key -> key + " valid").toList());
      List<String> unpassable = List.of("large overloaded", "null overloaded");
      expected.addAll(unpassable);
      expected.addAll(List.of("gone did_unresolved", "late did_unresolved", "huge overloaded"));
      own.assertVerdicts(expected.toArray(String[]::new));

      deleteBefore(own, wide, 0, 1);
      Run first = own.run("replay", names);
      assertThat(first.err())
          .contains("offset 0 of gate.wide, partition 0, is gone")
          .contains("offset 1 of gate.wide, partition 0, is too large for gate.inbox")
          .contains("Tokens sent: 3");
      assertThat(first.status()).isEqualTo(3);
      expected.addAll(unpassable);
      expected.add("late did_unresolved");
      own.assertVerdicts(expected.toArray(String[]::new));

      Run careless = own.run("replay", "--dry-run", "--again", INPUTS, wide);
      assertThat(careless.err()).contains("another token-from than value", "would be sent: 0");

      own.client.feed(late);
      Instant fedAt = Instant.now();
      String[] send = {INPUTS, wide, late.jwt()};
      assertThat(own.run("send", send).gists()).containsExactly("malformed_token");
      expected.add("null malformed_token");
      OwnTopics.await(() -> fedAt.isBefore(requireNonNullElse(stores.currentAt(), fedAt)));
      assertThat(own.run("replay", with(names, "--code", "did_unresolved")).err())
          .contains("Tokens sent: 1");
      expected.add("late valid");
      own.assertVerdicts(expected.toArray(String[]::new));
      assertThat(own.read(pass, read -> read.size() > keys.size()))
          .hasSize(keys.size() + 1)
          .last()
          .extracting(ConsumerRecord::value)
          .isEqualTo(bytes("{\"order\":7}"));

      Run doctor = own.run("doctor", with(names, "--offline"));
      assertThat(doctor.status()).as(doctor.out()).isZero();
      assertThat(doctor.out()).contains("gate.wide exists", "gate.pass is compacted");
    }
  }

  private static String[] with(String[] flags, String... more) {
    return Stream.concat(Stream.of(flags), Stream.of(more)).toArray(String[]::new);
  }

  /** Creates the topics and ACLs that the doctor would print for run, send and replay. */
  private static List<Right> provide(OwnTopics own, Settings settings) throws Exception {
    StreamsSetup setup = new StreamsSetup(settings);
    Needs needs =
        setup
            .needs(setup.topics().withPartitionsIn(own.client.admin))
            .and(Needs.ofReplay(setup.pipeline(), false))
            .and(Needs.ofSend(setup.pipeline(), List.of(setup.pipeline().managedInput())));
    List<AclBinding> acls = new ArrayList<>();
    for (Right right : needs.rights()) {
      var entry =
          new AccessControlEntry("User:least", "*", right.operation(), AclPermissionType.ALLOW);
      acls.add(new AclBinding(right.resource(), entry));
    }
    own.client.admin.createAcls(acls).all().get();
    // The broker applies metadata in order, so once it knows these topics it knows the ACLs.
    needs.topics().stream()
        .filter(topic -> !topic.name().equals(setup.pipeline().passTopic()))
        .forEach(topic -> own.client.create(topic.name(), topic.partitions(), topic.config()));
    return needs.rights();
  }

  @Test
  void shouldSkipOnlyWhatCameBeforeTheFirstStart() throws Exception {
    try (OwnTopics own = topics("latest");
        var producer = transactional("latest-shop")) {
      String orders = own.create("orders", 2, Map.of());
      String[] flags = {INPUTS, orders, "--start-from", "latest"};
      own.produce(orders, 0, "before", TOKEN);
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(orders, 1, "open", TOKEN)).get();
      ExecutorService threads = Executors.newCachedThreadPool();
      Callable<Void> start =
          () -> {
            own.prepare(flags);
            return null;
          };
      for (Future<Void> each : threads.invokeAll(List.of(start, start, start))) {
        each.get();
      }
      threads.shutdown();
      producer.commitTransaction();

      own.produce(orders, 0, "deleted", TOKEN);
      own.produce(orders, 0, "in-range", TOKEN);
      deleteBefore(own, orders, 0, 2);
      own.client.admin.createPartitions(Map.of(orders, NewPartitions.increaseTo(3))).all().get();
      try (Client afterGrowth = broker.client("")) {
        afterGrowth.produce(new ProducerRecord<>(orders, 2, "added", bytes(TOKEN)));
      }
      own.start(flags);
      own.assertVerdicts("open valid", "in-range valid", "added valid");
    }
  }

  @Test
  void shouldNotTakeAnInputForNewWhenTheGroupsOffsetsHaveExpired() throws Exception {
    try (OwnTopics own = topics("expired")) {
      String orders = own.create("orders", 1, Map.of());
      own.prepare(INPUTS, orders, "--start-from", "latest");
      own.produce(orders, 0, "unread", TOKEN);
      own.client.admin.deleteConsumerGroups(List.of("expired")).all().get();
      own.prepare(INPUTS, orders, "--start-from", "latest");
      var offsets = own.client.admin.listConsumerGroupOffsets("expired");
      TopicPartition only = new TopicPartition(orders, 0);
      assertThat(offsets.partitionsToOffsetAndMetadata().get().get(only).offset()).isZero();
    }
  }

  @Test
  void shouldKeepWaitingTokensAndWatchesWhenTheirInputIsDropped() throws Exception {
    TestIssuer late = TestIssuer.named("late");
    TestIssuer watched = TestIssuer.named("watched");
    try (OwnTopics own = topics("drop");
        var producer = transactional("drop-shop")) {
      String orders = own.create("orders", 1, Map.of());
      String tokens = own.client.topics.tokens();
      var released = own.start("--partitions", "3", "--lookup-timeout", "10m");
      own.client.feed(watched);
      own.produce(tokens, 2, "waits", late.jwt());
      Header watch = new RecordHeader("didstream-watch", bytes("PT1H"));
      own.produce(tokens, 2, "watched", watched.jwt(), watch);
      own.assertVerdicts("watched valid");
      own.stop(released);

      own.produce(tokens, 0, "unread", TOKEN);
      assertRefused(() -> own.prepare(INPUTS, orders), "drop-unread=" + tokens);
      assertRefused(() -> own.prepare(INPUTS, orders, "--drop-unread", "other"), tokens);
      var narrow = own.start(INPUTS, orders, "--drop-unread", tokens, "--lookup-timeout", "10m");
      own.client.feed(late);
      own.client.feed(watched.rotated());
      own.produce(orders, 0, "order", TOKEN);
      own.assertVerdicts("watched valid", "waits valid", "order valid");
      assertThat(own.read(own.client.topics.retractions(), read -> !read.isEmpty()))
          .extracting(ConsumerRecord::key)
          .containsExactly("watched");
      own.stop(narrow);
      // The drop was noted, so it need not be forced again.
      own.prepare(INPUTS, orders);

      // An aborted record and its marker are nothing to read.
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(orders, 0, "aborted", TOKEN)).get();
      producer.abortTransaction();
      OwnTopics.await(() -> starts(own));
      own.start();
      own.assertVerdicts("watched valid", "waits valid", "order valid", "unread valid");
    }
  }

  @Test
  void shouldRefuseToTurnSingleUseOffWhileTokensAreHandedOver() throws Exception {
    try (OwnTopics own = topics("single")) {
      String once = own.create("once", 1, Map.of());
      own.produce(once, 0, "read", TOKEN);
      own.produce(once, 0, "unread", TOKEN);
      var committed = Map.of(new TopicPartition(once, 0), new OffsetAndMetadata(1));
      own.client.admin.alterConsumerGroupOffsets("single", committed).all().get();
      assertRefused(own::prepare, "drop-unread=single.once");
    }
  }

  @Test
  void shouldRefuseToDropATopicOfItsOwnFromWhichNothingWasReadYet() throws Exception {
    try (OwnTopics own = topics("fresh")) {
      String[] flags = {INPUTS, own.create("orders", 1, Map.of()), "--single-use", "true"};
      own.prepare(flags);
      own.produce("fresh.inbox", 0, "unread", TOKEN);
      own.produce("fresh.once", 7, "unread", TOKEN);
      assertRefused(own::prepare, "drop-unread=fresh.inbox,fresh.once");
    }
  }

  @Test
  void shouldCheckAgainAnInputThatWasDroppedAndListedAgain() throws Exception {
    try (OwnTopics own = topics("again")) {
      String first = own.create("first", 1, Map.of());
      String second = own.create("second", 1, Map.of());
      own.prepare(INPUTS, first);
      own.prepare(INPUTS, second);
      own.prepare(INPUTS, first);
      own.produce(first, 0, "unread", TOKEN);
      assertRefused(() -> own.prepare(INPUTS, second), "drop-unread=" + first);
    }
  }

  @Test
  void shouldPassOnNoRecordThatIsLargerThanASegment() throws Exception {
    try (OwnTopics own = topics("segment")) {
      String orders = own.create("orders", 1, Map.of("max.message.bytes", "4000000"));
      String pass =
          own.create("pass", 1, Map.of("max.message.bytes", "4000000", "segment.bytes", "1048576"));
      own.produce(orders, 0, "large", TOKEN, new RecordHeader("filler", new byte[3 << 19]));
      own.produce(orders, 0, "small", TOKEN);
      own.start(INPUTS, orders, "--pass-topic", pass);
      own.assertVerdicts("large overloaded", "small valid");
    }
  }

  @Test
  void shouldGoOnWhileInstancesHaveDifferentInputs() throws Exception {
    try (OwnTopics own = topics("roll")) {
      String first = own.create("first", 2, Map.of());
      String second = own.create("second", 2, Map.of());
      var earlier = own.start(INPUTS, first);
      var later = own.start(INPUTS, second).pipeline();
      OwnTopics.await(
          () ->
              Stream.of(earlier.pipeline(), later)
                  .allMatch(each -> each.isReady() && each.partitions().size() == 1));
      int ofLater = later.partitions().get(0);
      own.produce(first, 1 - ofLater, "earlier", TOKEN);
      own.produce(second, ofLater, "later", TOKEN);
      own.produce(second, 1 - ofLater, "delayed", TOKEN);
      own.assertVerdicts("earlier valid", "later valid");

      own.stop(earlier);
      own.assertVerdicts("earlier valid", "later valid", "delayed valid");
      // Its producers go on, and once the drop is noted that keeps no instance from starting.
      own.produce(first, 0, "ignored", TOKEN);
      OwnTopics.await(() -> starts(own, INPUTS, second));
    }
  }

  private static boolean starts(OwnTopics own, String... flags) throws InterruptedException {
    try {
      own.prepare(flags);
      return true;
    } catch (CommandException refused) {
      assertThat(refused).hasMessageContaining("drop-unread");
      return false;
    }
  }
}
