package io.didstream.app;

import static io.didstream.testkit.Fixtures.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.did.FeedKey;
import io.didstream.model.did.Freshness;
import io.didstream.model.text.Json;
import io.didstream.signer.StatusList;
import io.didstream.testkit.TestIssuer;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Writes a fixture for {@link FixtureIT}: the data folder of a stopped pipeline, with its embedded
 * broker's topics and its stores. It runs only when it is named, and never replaces a fixture. Add
 * one whenever a stored format changes:
 *
 * <pre>
 * mvn -pl src -am test -Dtest=FixtureWriter#write -Dsurefire.failIfNoSpecifiedTests=false -Dfixture=format-3
 * </pre>
 *
 * <p>RocksDB puts the host's name in its tables, so the host must be named {@code localhost}: use a
 * container, or {@code unshare --uts}. So that no calendar outdates a fixture, its waits, watches,
 * fetched entries and tombstones last for two centuries, and its topics keep every record.
 */
class FixtureWriter {
  private static final Duration AGES = FixturePipeline.AGES;
  private static final Header WATCH = new RecordHeader("didstream-watch", bytes(AGES.toString()));
  private static final String LIST = "https://lists.example/own";
  private static final String FETCHED_LIST = "https://lists.example/fetched";

  @TempDir private Path folder;
  private final ObjectNode inputs = Json.object();
  private Client client;

  @BeforeEach
  void requireANameAndAHost() throws Exception {
    assertThat(System.getProperty("fixture")).as("-Dfixture, its name").isNotEmpty();
    assertThat(InetAddress.getLocalHost().getHostName()).as("the host").isEqualTo("localhost");
  }

  @Test
  void write() throws Exception {
    try (FixturePipeline fixture = new FixturePipeline(folder)) {
      client = fixture.client;
      fixture.liftLimits("lookupTimeout", "longestWatch");
      fixture.start();
      writeEntries();
      writeWatches();
      writeWaitingToken();
      client.awaitConsumed();
      fixture.keepForAges();
    }
    save(FixturePipeline.FIXTURES);
  }

  /** For {@link GateFixtureIT}: name it as in {@code -Dtest=FixtureWriter#writeGate}. */
  @Test
  void writeGate() throws Exception {
    try (FixturePipeline fixture = FixturePipeline.gate(folder, "header:authorization")) {
      client = fixture.client;
      client.create("orders", 1, Map.of());
      fixture.start();
      TestIssuer own = TestIssuer.named("own");
      TestIssuer late = TestIssuer.named("late");
      client.feed(own);
      String exp =
          ",'aud':'shop','exp':" + Instant.now().plus(AGES).minusSeconds(60).getEpochSecond();
      String spent = own.jwt("'jti':'1'" + exp);
      Header audience = new RecordHeader("didstream-audience", bytes("shop"));
      order("waiting", late.jwt("'jti':'2'" + exp), audience);
      order("spent", spent, audience);
      order("watched", own.jwt("'jti':'3'" + exp), audience, WATCH);
      assertThat(client.await(List.of("spent", "watched"))).containsOnly("valid");
      client.readUntil(() -> !client.records("did:example:late").isEmpty());
      inputs
          .put("spent", spent)
          .put("late-document", late.document())
          .put("rotated-document", own.rotated().document());
      fixture.keepForAges();
    }
    save(FixturePipeline.FIXTURES.resolve("gate"));
  }

  private void order(String key, String token, Header... options) {
    ProducerRecord<String, byte[]> order =
        new ProducerRecord<>("orders", null, key, bytes("{}"), List.of(options));
    order.headers().add("authorization", bytes("Bearer " + token));
    client.produce(order);
  }

  private void save(Path in) throws IOException {
    Files.writeString(folder.resolve(FixturePipeline.INPUTS), inputs.toPrettyString());
    FixtureArchive.pack(folder, in.resolve(System.getProperty("fixture") + ".zip"));
  }

  private void writeEntries() {
    TestIssuer own = TestIssuer.named("own");
    TestIssuer fetched = TestIssuer.named("fetched", "ES256");
    TestIssuer stale = TestIssuer.named("stale");
    TestIssuer forgotten = TestIssuer.named("forgotten");
    String documents = client.topics.resolutions();
    Instant never = Instant.now().plus(AGES);
    client.feed(own);
    fetch(documents, own.did(), own.rotated().document(), never);
    fetch(documents, fetched.did(), fetched.resolution("{'versionId':'3'}"), never);
    fetch(documents, stale.did(), stale.document(), Instant.parse("2020-01-01T00:00:00Z"));
    fetch(documents, forgotten.did(), forgotten.document(), never);
    fetch(
        client.topics.statusLists(),
        FETCHED_LIST,
        fetched.list(FETCHED_LIST, StatusList.Kind.REVOCATION, 1),
        never);
    client.feed(forgotten);
    client.awaitFeed();
    inputs
        .put("own", own.jwt())
        .put("fetched", fetched.revocable(FETCHED_LIST, 0))
        .put("fetched-revoked", fetched.revocable(FETCHED_LIST, 1))
        .put("stale", stale.jwt())
        .put("forgotten", forgotten.jwt());

    client.send("valid", own.credential());
    client.send("invalid", own.jwt("'exp':1000000000"));
    client.send("indeterminate", stale.jwt());
    client.send("retracted", forgotten.jwt(), WATCH);
    assertThat(client.await(List.of("valid", "invalid", "indeterminate", "retracted")))
        .containsExactly("valid", "expired", "resolution_failed", "valid");
    client.feed(forgotten.did(), null);
    client.readUntil(() -> !client.retracted().isEmpty());
  }

  private void fetch(String topic, String name, String value, Instant until) {
    Freshness freshness = new Freshness(Instant.EPOCH, until, until, until, until, null, 0, null);
    client.produce(
        new ProducerRecord<>(
            topic,
            null,
            FeedKey.FETCHED + name,
            bytes(value),
            List.of(new RecordHeader(Freshness.HEADER, freshness.toBytes()))));
  }

  private void writeWatches() {
    TestIssuer rotating = TestIssuer.named("rotating");
    TestIssuer revoking = TestIssuer.named("revoking");
    client.feed(rotating);
    client.feed(revoking);
    client.produce(
        new ProducerRecord<>(
            client.topics.statusLists(),
            LIST,
            bytes(revoking.list(LIST, StatusList.Kind.REVOCATION))));
    client.send("watched-key", rotating.jwt(), WATCH);
    client.send("watched-bit", revoking.revocable(LIST, 7), WATCH);
    client.send("watched-and-kept", revoking.revocable(LIST, 8), WATCH);
    assertThat(client.await(List.of("watched-key", "watched-bit", "watched-and-kept")))
        .containsOnly("valid");
    inputs
        .put("rotated-document", rotating.rotated().document())
        .put("revoking-list", revoking.list(LIST, StatusList.Kind.REVOCATION, 7));
  }

  private void writeWaitingToken() {
    TestIssuer late = TestIssuer.named("late");
    client.send("waiting", late.jwt(), new RecordHeader("trace", bytes("7")));
    inputs.put("late-document", late.document());
  }
}
