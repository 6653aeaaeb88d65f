package io.didstream.app;

import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.app.http.RawClient;
import io.didstream.app.http.RawClient.Answer;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.Schemas;
import io.didstream.testkit.TestIssuer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code /v1/verify} beside a running stream. */
@Tag("slow")
@Tag("cluster")
class HttpIT {
  private static final String VERIFY = "POST /v1/verify";
  private static final String LOGIN = TestIssuer.selfContained().jwt();

  private static Instance instance;
  private static Client client;
  private static String url;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    List<String> flags =
        List.of(
            "--offline",
            "--port=0",
            "--partitions=1",
            "--http-lookup-timeout=5m",
            "--limit-store-delay=10s");
    instance = new Instance(folder.resolve("data"), flags).ready();
    client = new Client(instance.kafka(), "didstream.");
    url = instance.readyUrl().toString();
  }

  @AfterAll
  static void stop() {
    client.close();
    instance.close();
  }

  private static String gist(Answer answer) {
    return answer.status() == 200 || answer.status() == 422
        ? Schemas.gist(Schemas.verdict(Fixtures.bytes(answer.body())))
        : Integer.toString(answer.status());
  }

  private static void awaitGist(String token, String expected) {
    Awaitility.await()
        .atMost(Instance.PATIENCE)
        .until(() -> gist(RawClient.exchange(url, VERIFY, token)), expected::equals);
  }

  /** Sends a token of an unknown issuer, and returns once its lookup is on the topic. */
  private static RawClient waitingFor(TestIssuer issuer) throws IOException {
    awaitGist(LOGIN, "valid");
    RawClient waiting = RawClient.to(url).send(RawClient.request(VERIFY, issuer.jwt()));
    client.readUntil(() -> !client.records(issuer.did()).isEmpty());
    return waiting;
  }

  @Test
  void shouldJudgeByTheStoresOfTheStream() throws Exception {
    TestIssuer club = TestIssuer.named("club");
    try (RawClient waiting = waitingFor(club)) {
      client.feed(club);
      assertThat(gist(waiting.answer())).isEqualTo("valid");
    }
    client.feed(club.rotated());
    awaitGist(club.jwt(), "invalid_signature");
    assertThat(instance.post("/api/verify", json("{'token':'%s'}", club.jwt())).body())
        .contains("invalid_signature");
    assertThat(instance.get("/metrics").body())
        .contains("didstream_http_requests_total{route=\"/v1/verify\",status=\"422\"}");

    client.awaitConsumed();
    assertThat(client.records(null)).as("verdicts of HTTP callers, which have no key").isEmpty();
  }

  @Test
  void shouldAnswer503BehindAnOpenTransaction() throws Exception {
    try (RawClient waiting = waitingFor(TestIssuer.named("late"));
        KafkaProducer<String, String> feed =
            new KafkaProducer<>(
                Map.of("bootstrap.servers", instance.kafka(), "transactional.id", "feed"),
                new StringSerializer(),
                new StringSerializer())) {
      feed.initTransactions();
      feed.beginTransaction();
      feed.send(new ProducerRecord<>(client.topics.resolutions(), "did:example:other", "{}")).get();
      assertThat(waiting.answer().status()).isEqualTo(503);
      assertThat(RawClient.exchange(url, VERIFY, LOGIN).status()).isEqualTo(503);
      feed.abortTransaction();
      awaitGist(LOGIN, "valid");
    }
  }

  @Test
  void shouldKeepTheStreamAndTheProbesGoingUnderAFlood() throws Exception {
    AtomicBoolean flooding = new AtomicBoolean(true);
    List<RawClient> connections = new ArrayList<>();
    List<Thread> floods = new ArrayList<>();
    try {
      for (int i = 0; i < 600; i++) {
        connections.add(RawClient.to(url).send(VERIFY + " HTTP/1.1\r\nX-Slow: "));
      }
      for (String request : List.of("GET /live", "GET /missing", VERIFY, VERIFY, VERIFY)) {
        RawClient flood = RawClient.to(url);
        connections.add(flood);
        String many = RawClient.request(request, request.equals(VERIFY) ? LOGIN : "").repeat(200);
        floods.add(new Thread(() -> repeat(flooding, () -> flood.send(many))));
        floods.add(new Thread(() -> repeat(flooding, flood::awaitClose)));
      }
      floods.forEach(Thread::start);
      client.awaitConsumed();
      assertThat(instance.get("/live").statusCode()).isEqualTo(200);
      assertThat(floods).allMatch(Thread::isAlive);
    } finally {
      flooding.set(false);
      for (RawClient connection : connections) {
        connection.close();
      }
    }
  }

  private interface Step {
    void run() throws IOException;
  }

  private static void repeat(AtomicBoolean going, Step step) {
    try {
      while (going.get()) {
        step.run();
      }
    } catch (IOException closed) {
      // The test notices a flood that ends early.
    }
  }
}
