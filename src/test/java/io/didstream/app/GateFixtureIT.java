package io.didstream.app;

import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.testkit.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Starts this version on each fixture of a gate with single use, under another token-from. */
@Tag("slow")
class GateFixtureIT {
  /** Of the jti 1. */
  private static final TopicPartition OWNER = new TopicPartition("didstream.once", 3);

  @TempDir private Path folder;

  static List<Path> fixtures() throws IOException {
    try (Stream<Path> files = Files.list(FixturePipeline.FIXTURES.resolve("gate"))) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void shouldGoOnWithWhatWasSpentWaitingAndWatched(Path archive) throws Exception {
    FixtureArchive.unpack(archive, folder);
    JsonNode inputs = Fixtures.tree(Files.readString(folder.resolve(FixturePipeline.INPUTS)));
    try (FixturePipeline fixture = FixturePipeline.gate(folder, "json:/token")) {
      Client client = fixture.client;
      // So that a record which the earlier version handed over is read again.
      Awaitility.await()
          .atMost(Instance.PATIENCE)
          .ignoreExceptions()
          .untilAsserted(
              () ->
                  client
                      .admin
                      .alterConsumerGroupOffsets(
                          "didstream", Map.of(OWNER, new OffsetAndMetadata(0)))
                      .all()
                      .get());
      fixture.start();
      client.readUntil(() -> client.gists(List.of("spent")).size() == 2);
      assertThat(client.gists(List.of("spent"))).containsExactlyInAnyOrder("valid", "replayed");

      byte[] event = bytes(json("{'token':'%s'}", inputs.required("spent").asText()));
      client.produce(new ProducerRecord<>("orders", "again", event));
      client.feed("did:example:late", inputs.required("late-document").asText());
      assertThat(client.await(List.of("again", "waiting"))).containsExactly("replayed", "valid");

      assertThat(client.retracted()).isEmpty();
      client.feed("did:example:own", inputs.required("rotated-document").asText());
      client.readUntil(() -> !client.retracted().isEmpty());
      assertThat(client.retracted()).containsExactly("watched");
      assertThat(client.records("watched"))
          .allMatch(record -> record.headers().lastHeader("authorization") == null);
    }
  }
}
