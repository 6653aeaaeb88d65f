package io.didstream.app;

import static io.didstream.testkit.Fixtures.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.Pipeline;
import io.didstream.app.kafka.StreamsSetup;
import io.didstream.app.kafka.TopicMonitor;
import io.didstream.app.process.DataFolder;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.testkit.Schemas;
import io.didstream.topology.PipelineListener;
import io.didstream.verifier.Verifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.awaitility.Awaitility;

/**
 * One test's pipeline on a user's own topics, whose names all have one prefix. Its instances run in
 * this JVM, which saves the seconds that a process takes to start.
 */
final class OwnTopics implements AutoCloseable {
  final Client client;
  final String verdicts;
  private final SecuredBroker broker;
  private final String prefix;
  private final String user;
  private final Path folder;
  private final List<Running> started = new ArrayList<>();

  /** An instance. */
  record Running(Pipeline pipeline, DataFolder data) {}

  OwnTopics(SecuredBroker broker, String user, String name, Path folder) {
    this.broker = broker;
    this.user = user;
    this.folder = folder;
    prefix = name + ".";
    verdicts = prefix + "all";
    client = broker.client(prefix);
  }

  String create(String name, int partitions, Map<String, String> config) {
    client.create(prefix + name, partitions, config);
    return prefix + name;
  }

  void produce(String topic, int partition, String key, String value, Header... headers) {
    client.produce(new ProducerRecord<>(topic, partition, key, bytes(value), List.of(headers)));
  }

  /** The given flags, as pairs of a name and a value, with those that every command needs. */
  private List<String> flags(String... own) {
    List<String> flags = broker.as(user, prefix, own);
    for (String status : List.of("valid", "invalid", "indeterminate")) {
      flags.addAll(List.of("--" + status + "-topic", verdicts));
    }
    return flags;
  }

  Run run(String command, String... own) {
    List<String> words = flags(own);
    words.add(0, command);
    return Run.of(words.toArray());
  }

  Settings settings(String... own) {
    Map<Setting, String> given = new EnumMap<>(Setting.class);
    given.putAll(Map.of(Setting.OFFLINE, "true", Setting.THREADS, "1", Setting.PARTITIONS, "1"));
    Map<String, String> kafka = new HashMap<>();
    kafka.putAll(Map.of("heartbeat.interval.ms", "100", "fetch.max.wait.ms", "50"));
    List<String> flags = flags(own);
    for (int i = 0; i < flags.size(); i += 2) {
      String name = flags.get(i).substring(2).toUpperCase(Locale.ROOT).replace('-', '_');
      if (name.equals("KAFKA")) {
        String[] setting = flags.get(i + 1).split("=", 2);
        kafka.put(setting[0], setting[1]);
      } else {
        given.put(Setting.valueOf(name), flags.get(i + 1));
      }
    }
    return Settings.load(null, Map.of(), given, kafka);
  }

  /** Does all that a start does before the stream, as an instance does that dies at that point. */
  void prepare(String... flags) throws InterruptedException {
    Settings settings = settings(flags);
    TopicMonitor.start(Cluster.of(settings), new StreamsSetup(settings), () -> {}).close();
  }

  Running start(String... flags) throws Exception {
    Settings settings = settings(flags);
    DataFolder data = DataFolder.lock(Files.createTempDirectory(folder, "data"));
    Pipeline pipeline =
        Pipeline.start(
            Cluster.of(settings),
            new StreamsSetup(settings),
            new Verifier(SettingsMapper.verifier(settings, message -> {})),
            new PipelineListener() {},
            data,
            () -> {});
    Running running = new Running(pipeline, data);
    started.add(running);
    await(pipeline::isReady);
    return running;
  }

  void stop(Running running) throws Exception {
    started.remove(running);
    running.pipeline().close();
    running.data().close();
  }

  static void await(Callable<Boolean> condition) {
    Awaitility.await()
        .atMost(Instance.PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(30))
        .until(condition);
  }

  /** Reads a topic from its start until the condition holds, and on to its end. */
  List<ConsumerRecord<String, byte[]>> read(
      String topic, Predicate<List<ConsumerRecord<String, byte[]>>> enough) {
    Map<String, Object> config =
        Map.of(
            "bootstrap.servers",
            broker.address(),
            "isolation.level",
            "read_committed",
            "auto.offset.reset",
            "earliest",
            "allow.auto.create.topics",
            false,
            "fetch.max.wait.ms",
            20);
    List<ConsumerRecord<String, byte[]>> read = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(config, new StringDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(each -> new TopicPartition(topic, each.partition()))
              .toList());
      long deadline = System.nanoTime() + Instance.PATIENCE.toNanos();
      while (!enough.test(read)
          || consumer.endOffsets(consumer.assignment()).entrySet().stream()
              .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
        assertThat(System.nanoTime() - deadline).as("%s has only %s", topic, read).isNegative();
        consumer.poll(Duration.ofMillis(30)).forEach(read::add);
      }
    }
    return read;
  }

  /** Awaits these verdicts, each as "key gist", and asserts that there is no other. */
  void assertVerdicts(String... expected) {
    assertThat(read(verdicts, read -> read.size() >= expected.length))
        .map(record -> record.key() + " " + Schemas.gist(Schemas.verdict(record.value())))
        .containsExactlyInAnyOrder(expected);
  }

  @Override
  public void close() throws Exception {
    for (Running running : List.copyOf(started)) {
      stop(running);
    }
    client.close();
  }
}
