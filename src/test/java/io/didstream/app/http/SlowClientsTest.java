package io.didstream.app.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that are slow, or many, hold up no probe and take bounded memory. */
class SlowClientsTest {
  private static final int MAX_CONNECTIONS = 1 + WebServer.SPARE_CONNECTIONS;

  /** More than half of the budget, and more than a socket buffers. */
  private static final int LARGE = ByteBudget.SHARED * 3 / 4;

  private static final String POST = "POST /post HTTP/1.1\r\nHost: localhost\r\n";

  private final AtomicLong now = new AtomicLong();
  private final CompletableFuture<Response> held = new CompletableFuture<>();
  private final CountDownLatch holding = new CountDownLatch(1);
  private final List<RawClient> clients = new ArrayList<>();

  @AutoClose
  private final WebServer web =
      WebServer.listen(
          WebServerTest.settings("VERIFY_CONCURRENCY", "1"),
          Map.of(
              "/post",
              new AsyncRoute(
                  0, LARGE, call -> completedFuture(Response.text(200, "" + call.body().length))),
              "/large",
              new AsyncRoute(0, 0, call -> completedFuture(Response.of("a/b", new byte[LARGE]))),
              "/held",
              new AsyncRoute(
                  0,
                  0,
                  call -> {
                    holding.countDown();
                    return held;
                  })),
          now::incrementAndGet);

  @AfterEach
  void closeClients() throws IOException {
    for (RawClient client : clients) {
      client.close();
    }
  }

  private RawClient connect(String start) throws IOException {
    RawClient client = RawClient.to(web.url());
    clients.add(client);
    return client.send(start);
  }

  private int status(String request, String body, String... headers) throws IOException {
    try (RawClient client = RawClient.to(web.url())) {
      return client.send(RawClient.request(request, body, headers)).head().status();
    }
  }

  private static void await(Callable<Boolean> condition) {
    Awaitility.await()
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofMillis(10))
        .until(condition);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", POST + "X-Slow: ", POST + "Content-Length: 9\r\n\r\nslow"})
  void shouldAnswerProbesByClosingTheSlowestOfTooManyConnections(String start) throws Exception {
    RawClient working = connect(RawClient.request("GET /held", ""));
    holding.await();
    RawClient oldest = connect(RawClient.request("GET /live", ""));
    oldest.answer();
    for (int i = 0; i < 2 * MAX_CONNECTIONS; i++) {
      connect(start);
    }
    assertThat(status("GET /live", "")).isEqualTo(200);
    assertThat(oldest.awaitClose()).isZero();
    held.complete(Response.text(200, "kept"));
    assertThat(working.answer().body()).isEqualTo("kept\n");
  }

  @Test
  void shouldCloseAConnectionWhoseHeadersNeverEnd() throws IOException {
    RawClient slow = connect(POST + "X-Slow: ");
    await(
        () -> {
          now.addAndGet(Duration.ofSeconds(2).toNanos());
          try {
            slow.send("x");
            return false;
          } catch (IOException closed) {
            return true;
          }
        });
  }

  @Test
  void shouldGiveABodyLessTimeThanAnIdleConnection() throws IOException {
    RawClient idle = connect("");
    RawClient slow = connect(POST + "Expect: 100-continue\r\nContent-Length: 9\r\n\r\n");
    assertThat(slow.head().status()).isEqualTo(100);
    now.addAndGet(Duration.ofSeconds(11).toNanos());
    assertThat(slow.send("slow").awaitClose()).isLessThan(1000);
    assertThat(idle.send(RawClient.request("GET /live", "")).answer().status()).isEqualTo(200);
  }

  @Test
  void shouldTakeBackTheMemoryOfAResponseThatIsNotRead() throws IOException {
    RawClient deaf = connect(RawClient.request("GET /large", ""));
    assertThat(deaf.head().status()).isEqualTo(200);
    assertThat(status("GET /large", "")).isEqualTo(429);
    assertThat(status("POST /post", "small")).isEqualTo(200);
    now.addAndGet(Duration.ofSeconds(31).toNanos());
    await(() -> status("GET /large", "") == 200);
    assertThat(deaf.awaitClose()).isLessThan(LARGE);
  }

  @Test
  void shouldTakeBackTheMemoryOfABodyThatIsCutOff() throws IOException {
    RawClient slow =
        connect(POST + "Content-Length: " + LARGE + "\r\n\r\n" + "x".repeat(LARGE - 1));
    assertThat(status("GET /large", "")).isEqualTo(429);
    slow.close();
    await(() -> status("GET /large", "") == 200);
  }

  @Test
  void shouldBoundABodyThatComesInChunks() throws IOException {
    web.addAsync(
        Map.of(
            "/post",
            new AsyncRoute(0, 8, call -> completedFuture(Response.of("a/b", call.body())))));
    String start = POST + "Transfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n1\r\nd\r\n";
    assertThat(connect(start + "0\r\n\r\n").answer().body()).isEqualTo("abcd");
    assertThat(connect(start + "5\r\nefghi\r\n0\r\n\r\n").answer().status()).isEqualTo(413);
    assertThat(connect(start + "0\r\ndidstream-nonce: n\r\n\r\n").answer().status()).isEqualTo(400);
  }

  @Test
  void shouldBoundTheNumberOfHeaders() throws IOException {
    String[] many = Collections.nCopies(Http1Factory.MAX_HEADERS, "a: b").toArray(String[]::new);
    assertThat(status("GET /live", "", many)).isEqualTo(431);
  }

  @Test
  void shouldAnswerProbesWhileEveryPageBlocks() throws Exception {
    CountDownLatch never = new CountDownLatch(1);
    web.add(
        Map.of(
            "/page",
            new Route(
                0,
                0,
                (query, body) -> {
                  never.await();
                  return Response.text(200, "");
                })));
    CountDownLatch refused = new CountDownLatch(1);
    web.observe((path, status) -> refused.countDown());
    for (int i = 0; i < MAX_CONNECTIONS; i++) {
      connect(RawClient.request("GET /page", ""));
    }
    await(() -> refused.getCount() == 0);
    assertThat(status("GET /live", "")).isEqualTo(200);
  }
}
