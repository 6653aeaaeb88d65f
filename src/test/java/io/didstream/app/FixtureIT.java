package io.didstream.app;

import static io.didstream.testkit.Fixtures.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.testkit.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.utils.Utils;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Starts this version on each fixture of topics and stores that {@link FixtureWriter} saved. */
class FixtureIT {
  @TempDir private Path folder;

  static List<Path> fixtures() throws IOException {
    try (Stream<Path> files = Files.list(FixturePipeline.FIXTURES)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }

  /** The stores' topics are emptied first, so stores that were built anew would know nothing. */
  @ParameterizedTest
  @MethodSource("fixtures")
  void shouldGoOnFromTheStoresOfAnEarlierVersion(Path archive) throws Exception {
    FixtureArchive.unpack(archive, folder);
    try (FixturePipeline fixture = new FixturePipeline(folder)) {
      for (String topic : FixturePipeline.STORED) {
        empty(topic, fixture);
      }
      assertGoesOn(fixture);
    }
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void shouldGoOnFromTheTopicsOfAnEarlierVersion(Path archive) throws Exception {
    FixtureArchive.unpack(archive, folder);
    try (FixturePipeline fixture = new FixturePipeline(folder)) {
      Utils.delete(fixture.data.stores().toFile());
      assertGoesOn(fixture);
      assertOldRecordsAreRead(fixture.client);
    }
  }

  private void assertGoesOn(FixturePipeline fixture) throws Exception {
    JsonNode inputs = Fixtures.tree(Files.readString(folder.resolve(FixturePipeline.INPUTS)));
    Client client = fixture.client;
    fixture.start();

    List<String> names = List.of("own", "fetched", "fetched-revoked", "stale", "forgotten");
    names.forEach(name -> client.send(name, inputs.required(name).asText()));
    assertThat(client.await(names))
        .containsExactly("valid", "valid", "revoked", "resolution_failed", "did_unresolved");
    assertThat(client.records("waiting")).isEmpty();
    assertThat(client.retracted()).containsExactly("retracted");

    client.feed("did:example:late", inputs.required("late-document").asText());
    client.feed("did:example:rotating", inputs.required("rotated-document").asText());
    client.produce(
        new ProducerRecord<>(
            client.topics.statusLists(),
            "https://lists.example/own",
            bytes(inputs.required("revoking-list").asText())));
    assertThat(client.await(List.of("waiting"))).containsExactly("valid");
    assertThat(client.records("waiting").get(0).headers().lastHeader("trace").value())
        .isEqualTo(bytes("7"));
    client.readUntil(() -> client.retracted().size() >= 3);
    client.awaitConsumed();

    assertThat(client.retracted())
        .containsExactlyInAnyOrder("retracted", "watched-key", "watched-bit");
    assertThat(retraction("watched-bit", client).id())
        .isEqualTo(verdict("watched-bit", Status.VALID, client).id());
    assertThat(client.gists(List.of("valid", "watched-key", "waiting"))).hasSize(3);
  }

  private static void assertOldRecordsAreRead(Client client) {
    assertThat(verdict("valid", Status.VALID, client).verified().issuer())
        .isEqualTo("did:example:own");
    assertThat(verdict("invalid", Status.INVALID, client).has(ErrorCode.EXPIRED)).isTrue();
    assertThat(verdict("indeterminate", Status.INDETERMINATE, client).token()).startsWith("ey");
    assertThat(retraction("retracted", client).issuer()).isEqualTo("did:example:forgotten");
    assertThat(first("did:example:late", client.topics.lookups(), DidstreamSerdes.lookup(), client))
        .extracting(Lookup::kind, Lookup::target)
        .containsExactly(Lookup.DID, "did:example:late");
  }

  private static Verdict verdict(String key, Status status, Client client) {
    return first(key, client.topics.verdicts(status), DidstreamSerdes.verdict(), client);
  }

  private static Retraction retraction(String key, Client client) {
    return first(key, client.topics.retractions(), DidstreamSerdes.retraction(), client);
  }

  private static <T> T first(String key, String topic, Serde<T> serde, Client client) {
    return client.records(key).stream()
        .filter(record -> record.topic().equals(topic))
        .map(record -> serde.deserializer().deserialize(topic, record.value()))
        .findFirst()
        .orElseThrow();
  }

  /** Keeps a transaction's last marker, since a store goes on right after its last record. */
  private static void empty(String topic, FixturePipeline fixture) throws Exception {
    TopicPartition partition = new TopicPartition(topic, 0);
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers",
                fixture.servers(),
                "auto.offset.reset",
                "earliest",
                "fetch.max.wait.ms",
                10),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(List.of(partition));
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      while (consumer.position(partition) < end) {
        consumer.poll(Duration.ofMillis(50)).forEach(records::add);
      }
    }
    RecordsToDelete all =
        RecordsToDelete.beforeOffset(records.get(records.size() - 1).offset() + 1);
    fixture.configure(topic, "cleanup.policy", "compact,delete");
    // The broker learns of the new policy a moment later.
    Awaitility.await()
        .atMost(Instance.PATIENCE)
        .pollDelay(Duration.ZERO)
        .ignoreExceptions()
        .untilAsserted(
            () -> fixture.client.admin.deleteRecords(Map.of(partition, all)).all().get());
    fixture.configure(topic, "cleanup.policy", "compact");
    Awaitility.await()
        .atMost(Instance.PATIENCE)
        .pollDelay(Duration.ZERO)
        .until(() -> fixture.client.setting(topic, "cleanup.policy").equals("compact"));
  }
}
