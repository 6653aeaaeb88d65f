package io.didstream.app;

import static io.didstream.app.OperatorApp.TEXT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.didstream.app.kafka.EmbeddedBroker;
import io.didstream.app.process.Logging;
import io.didstream.signer.SigningKey;
import io.didstream.testkit.TestHost;
import io.didstream.testkit.TestIssuer;
import io.didstream.topology.DidstreamTopology;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.StoreGuard;
import io.didstream.topology.TopicSetup;
import io.didstream.topology.admin.AdminCalls;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Applications with a {@code StreamVerifier}, each under an id of its own on one broker. */
@Tag("slow")
@Tag("cluster")
class OperatorIT {
  private static final PipelineSettings DEFAULTS = PipelineSettings.defaults();

  @TempDir private static Path folder;
  private static EmbeddedBroker broker;

  private final List<AutoCloseable> opened = new ArrayList<>();
  private final TestIssuer club = TestIssuer.named("club");
  private Client client;

  @BeforeAll
  static void startBroker() {
    Logging.silence();
    broker =
        EmbeddedBroker.start(folder.resolve("broker"), 0, Map.of("log.cleaner.backoff.ms", "100"));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  private <T extends AutoCloseable> T open(T closeable) {
    opened.add(closeable);
    return closeable;
  }

  private void createTopics(String id, int partitions) {
    client = open(new Client(broker.address(), id + "."));
    client.create(client.topics.tokens(), partitions, Map.of());
    client.topics.verdicts().forEach(topic -> client.create(topic, 1, Map.of()));
    client.create(client.topics.retractions(), 1, Map.of());
    client.create(client.topics.lookups(), 1, Map.of());
  }

  private OperatorApp app(String id, PipelineSettings settings) {
    return new OperatorApp(broker.address(), id, folder.resolve("state"), settings);
  }

  private KafkaStreams start(OperatorApp app, Topology topology) {
    KafkaStreams streams = open(app.didstream.createStreams(topology));
    streams.start();
    return streams;
  }

  private static void await(Callable<Boolean> condition) {
    // Streams throws in its own thread when it is asked to replace the global one.
    Awaitility.await().dontCatchUncaughtExceptions().atMost(Instance.PATIENCE).until(condition);
  }

  private List<Integer> partitions(String... topics) {
    Map<String, Integer> counts = AdminCalls.partitions(client.admin, List.of(topics));
    return Stream.of(topics).map(counts::get).toList();
  }

  private Process startProcess(String id) throws Exception {
    List<String> command = new ArrayList<>(TestHost.jvmOptions(folder));
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            OperatorApp.class.getName(),
            broker.address(),
            id,
            folder.resolve("state").toString()));
    Process process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(Files.createTempFile(folder, "log", "").toFile())
            .start();
    open(() -> process.destroyForcibly().onExit().join());
    return process;
  }

  /** Sends a token many times, and gives the keys under which the two uses answer. */
  private List<String> sendToBoth(String name, int count, String token) {
    return client.sendMany(name, count, token).stream()
        .flatMap(key -> Stream.of(key, key + "/2"))
        .toList();
  }

  @Test
  void shouldReleaseWhatWaitedInTwoUsesOnceAfterAKillAndAGrownInput() throws Exception {
    createTopics("killed", 2);
    TestHost host = open(new TestHost());
    TestIssuer fetched = host.serve(new TestIssuer(host.did("club"), SigningKey.generate("EdDSA")));
    Process first = startProcess("killed");
    List<String> waiting = sendToBoth("before", TestSize.of(100, 10_000), club.jwt());
    // These are behind the others in each partition.
    assertThat(client.await(sendToBoth("fetched", 32, fetched.jwt()))).containsOnly("valid");
    assertThat(client.gists(waiting)).isEmpty();
    first.destroyForcibly().onExit().join();
    client
        .admin
        .removeMembersFromConsumerGroup("killed", new RemoveMembersFromConsumerGroupOptions())
        .all()
        .get();

    client.admin.createPartitions(Map.of("killed.tokens", NewPartitions.increaseTo(3))).all().get();
    await(() -> partitions("killed.tokens").equals(List.of(3)));
    startProcess("killed");
    List<String> later = new ArrayList<>();
    try (Client fresh = new Client(broker.address(), "killed.")) {
      fresh
          .sendMany("after", 32, club.jwt())
          .forEach(key -> later.addAll(List.of(key, key + "/2")));
      assertThat(client.await(fresh.sendMany("mark", 32, fetched.jwt()))).containsOnly("valid");
    }
    client.feed(club);
    client.await(waiting);
    client.await(later);
    client.await(sendToBoth("last", 32, club.jwt()));

    assertThat(client.gists(waiting)).hasSameSizeAs(waiting).containsOnly("valid");
    assertThat(client.gists(later)).hasSameSizeAs(later).containsOnly("valid");
    assertThat(
            partitions(
                "killed-didstream-first.ticks",
                "killed-didstream-first.waiting-changelog",
                "killed-didstream-second.ticks",
                "killed-didstream-second.waiting-changelog"))
        .containsExactly(3, 3, 1, 1);
  }

  @Test
  void shouldGiveASingleUseTokenBackInTheTaskWhereItsJoinPartnerIs() {
    createTopics("once", 3);
    OperatorApp app = app("once", DEFAULTS.withSingleUse(true));
    KStream<String, String> tokens =
        app.tokens().repartition(Repartitioned.with(TEXT, TEXT).withName("all"));
    var seen = tokens.groupByKey().count();
    app.publish(
        app.verify("login", tokens, Request.Header.of("didstream-once", "true"))
            .join(seen, (verified, count) -> verified));
    start(app, app.builder.build());
    String token = club.jwt("'jti':'1','exp':" + Instant.now().plusSeconds(3600).getEpochSecond());
    List<String> keys = client.sendMany("use", 30, token);
    client.feed(club);

    assertThat(client.await(keys))
        .hasSize(30)
        .containsOnlyOnce("valid")
        .containsOnly("valid", "replayed");
    assertThat(partitions("once-all-repartition", "once-didstream-login.ticks")).containsOnly(3);
  }

  @Test
  void shouldJoinInASubTopologyThatAlsoHasALargerInput() {
    createTopics("merged", 2);
    client.create("merged.buyers", 2, Map.of());
    client.create("merged.larger", 3, Map.of());
    OperatorApp app = app("merged", DEFAULTS);
    var joined =
        app.verify("login", app.tokens())
            .leftJoin(
                app.builder.table("merged.buyers", Consumed.with(TEXT, TEXT)),
                (verified, buyer) -> verified);
    app.publish(joined);
    joined
        .mapValues(verified -> "")
        .merge(app.builder.stream("merged.larger", Consumed.with(TEXT, TEXT)));
    start(app, app.builder.build());
    List<String> keys = client.sendMany("waits", 10, club.jwt());
    client.awaitConsumed();
    client.feed(club);

    assertThat(client.await(keys)).hasSize(10).containsOnly("valid");
    assertThat(
            partitions("merged-didstream-login.ticks", "merged-didstream-login.waiting-changelog"))
        .containsExactly(2, 3);
  }

  @Test
  void shouldForgetARemovedKeyWhoseTombstoneIsGone() throws Exception {
    createTopics("gone", 1);
    String resolutions = client.topics.resolutions();
    client.create(
        resolutions,
        1,
        Map.of(
            "cleanup.policy", "compact",
            "delete.retention.ms", "1000",
            "segment.ms", "100",
            "min.cleanable.dirty.ratio", "0"));
    OperatorApp app = app("gone", DEFAULTS.withMaxWaiting(0));
    app.publish(app.verify("login", app.tokens()));
    Topology topology = app.builder.build();
    client.feed(club);
    KafkaStreams first = start(app, topology);
    assertThat(client.gistOf(club.jwt())).isEqualTo("valid");
    first.close();

    client.feed(club.did(), null);
    try (var reader =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", broker.address(), "fetch.max.wait.ms", 50),
            new StringDeserializer(),
            new StringDeserializer())) {
      List<TopicPartition> partition = List.of(new TopicPartition(resolutions, 0));
      reader.assign(partition);
      await(
          () -> {
            // Only a later record rolls the segment.
            client.feed(TestIssuer.named("another"));
            reader.seekToBeginning(partition);
            var oldest = reader.poll(Duration.ofSeconds(1)).iterator();
            return oldest.hasNext() && oldest.next().offset() > 1;
          });
    }
    start(app, topology);
    assertThat(client.gistOf(club.jwt())).isEqualTo("overloaded");
  }

  @Test
  void shouldKeepItsStoresOverARestartButFailOnceATopicIsUnsafe() throws Exception {
    createTopics("unsafe", 1);
    OperatorApp app = app("unsafe", DEFAULTS);
    app.publish(app.verify("login", app.tokens()));
    Topology topology = app.builder.build();
    start(app, topology).close();
    Path global = folder.resolve("state/unsafe/global");
    Path witness = Files.createFile(global.resolve("witness"));

    KafkaStreams streams = open(app.didstream.createStreams(topology));
    CompletableFuture<Throwable> failure = new CompletableFuture<>();
    streams.setUncaughtExceptionHandler(
        cause -> {
          failure.complete(cause);
          return StreamThreadExceptionResponse.REPLACE_THREAD;
        });
    streams.start();
    assertThat(witness).exists();
    String lists = client.topics.statusLists();
    client.admin.createPartitions(Map.of(lists, NewPartitions.increaseTo(2))).all().get();
    await(() -> streams.state() == KafkaStreams.State.ERROR);
    assertThat(failure.get()).hasMessageContaining(lists + " has 2 partitions");
    assertThat(global.resolve("didstream-stores.mark")).doesNotExist();

    assertThatThrownBy(() -> start(app, topology))
        .hasMessageContaining(lists + " has 2 partitions");
  }

  @Test
  void shouldRefuseAKafkaStreamsThatItDidNotMake() {
    createTopics("plain", 1);
    client.create(client.topics.resolutions(), 1, Map.of("cleanup.policy", "compact"));
    client.create(client.topics.statusLists(), 1, Map.of("cleanup.policy", "compact"));
    OperatorApp app = app("plain", DEFAULTS);
    app.publish(app.verify("login", app.tokens()));
    KafkaStreams streams = open(new KafkaStreams(app.builder.build(), app.properties));
    assertThatThrownBy(streams::start).hasMessageContaining("StreamVerifier.createStreams");
  }

  @Test
  void shouldRefuseAChangelogThatTakesOnlySmallerRecords() {
    createTopics("small", 1);
    String changelog = "small-didstream-login.waiting-changelog";
    client.create(changelog, 1, Map.of("cleanup.policy", "compact", "max.message.bytes", "500000"));
    OperatorApp app = app("small", DEFAULTS);
    app.publish(app.verify("login", app.tokens()));
    assertThatThrownBy(() -> start(app, app.builder.build()))
        .hasMessageContaining(changelog + " has max.message.bytes=500000");
  }

  @Test
  void shouldDropUnmarkedStoresUnderAGuardThatMakesItsStream() throws Exception {
    createTopics("whole", 1);
    OperatorApp app = app("whole", DEFAULTS);
    PipelineSettings settings =
        TopicSetup.prepare(client.admin, DEFAULTS.withTopics(app.topics), "whole", 1, (short) 1)
            .settings();
    StoreGuard guard = new StoreGuard(settings);
    Topology topology =
        DidstreamTopology.addTo(
            new Topology(), new Verifier(VerifierSettings.defaults()), settings, guard);
    Properties properties = app.properties;
    properties.putAll(DidstreamTopology.streamsConfig(settings));
    Path ours = Files.createDirectories(folder.resolve("state/whole/global/rocksdb/old"));
    Path theirs = Files.createDirectories(folder.resolve("state/whole/7_0/rocksdb/carts"));
    open(guard.createStreams(topology, properties)).start();
    assertThat(client.gistOf(TestIssuer.selfContained().jwt())).isEqualTo("valid");
    assertThat(ours).doesNotExist();
    assertThat(theirs).exists();
  }
}
