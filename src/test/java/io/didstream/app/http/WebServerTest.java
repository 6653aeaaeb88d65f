package io.didstream.app.http;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.didstream.app.settings.Settings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.eclipse.jetty.http.HttpFields;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebServerTest {
  private static final String TOKEN = "0123456789abcdef";
  private static final String VERIFY_TOKEN = "fedcba9876543210";

  @AutoClose private WebServer web;

  static HttpSettings settings(String... variables) {
    Map<String, String> environment = new HashMap<>(Map.of("DIDSTREAM_HTTP_PORT", "0"));
    for (int i = 0; i < variables.length; i += 2) {
      environment.put("DIDSTREAM_HTTP_" + variables[i], variables[i + 1]);
    }
    return HttpSettings.of(Settings.load(null, environment, Map.of(), Map.of()), message -> {});
  }

  private void listen(String... variables) {
    web = WebServer.listen(settings(variables));
    Route echo = Route.get(1, query -> Response.text(200, query.getOrDefault("q", "")));
    web.add(
        Map.of(
            "/",
            echo,
            "/api",
            echo,
            "/v1/api",
            echo,
            "/post",
            new Route(1, 8, (query, body) -> Response.of("text/plain", body)),
            "/broken",
            Route.get(
                1,
                query -> {
                  throw new IllegalStateException("a claim");
                })));
  }

  private String exchange(String request, String body, String... headers) throws IOException {
    RawClient.Answer answer = RawClient.exchange(web.url(), request, body, headers);
    return answer.head() + answer.body();
  }

  private int status(String request, String... headers) throws IOException {
    try (RawClient client = RawClient.to(web.url())) {
      return client.send(RawClient.request(request, "", headers)).head().status();
    }
  }

  @Test
  void shouldAnswerProbesToAnyone() throws IOException {
    listen("TOKEN", TOKEN, "NAMES", "dash.example");
    assertThat(List.of(status("GET /ready"), status("GET /live", "Host: 10.0.0.7")))
        .containsExactly(503, 200);
    web.probe(List::of, () -> true);
    assertThat(status("HEAD /ready")).isEqualTo(200);
    web.probe(() -> List.of("No broker"), () -> false);
    assertThat(status("GET /live")).isEqualTo(503);
    assertThat(exchange("GET /ready", "")).contains(" 503 ").endsWith("not ready\nNo broker\n");
  }

  @Test
  void shouldNeedItsTokenForAllElse() throws IOException {
    listen("TOKEN", TOKEN);
    assertThat(
            List.of(
                status("GET /"),
                status("GET /missing"),
                status("GET /ready/../api"),
                status("GET /api", "Authorization: Bearer " + TOKEN + "x"),
                status("GET /api", "Authorization: Basic !"),
                status("GET /api", "Authorization: " + TOKEN)))
        .containsOnly(401);
    assertThat(
            List.of(
                status("GET /api", "Authorization: bearer " + TOKEN, "Host: any.example"),
                status(
                    "GET /api",
                    "Authorization: Basic "
                        + Base64.getEncoder().encodeToString(("me:" + TOKEN).getBytes(UTF_8)))))
        .containsOnly(200);
  }

  @ParameterizedTest
  @CsvSource({
    "/v1/api, 200",
    "/api, 401",
    "/, 401",
    "/v1/../api, 404",
    "/v1, 401",
    "/v1x/api, 401"
  })
  void shouldOpenOnlyV1ToTheVerifyToken(String path, int expected) throws IOException {
    listen("TOKEN", TOKEN, "VERIFY_TOKEN", VERIFY_TOKEN);
    assertThat(status("GET " + path, "Authorization: Bearer " + VERIFY_TOKEN)).isEqualTo(expected);
  }

  @Test
  void shouldOpenV1ToTheMainTokenToo() throws IOException {
    listen("TOKEN", TOKEN, "VERIFY_TOKEN", VERIFY_TOKEN);
    assertThat(status("GET /v1/api", "Authorization: Bearer " + TOKEN)).isEqualTo(200);
  }

  @Test
  void shouldKeepTheHostCheckWhereTheVerifyTokenGuardsNothing() throws IOException {
    listen("VERIFY_TOKEN", VERIFY_TOKEN);
    assertThat(
            List.of(
                status("GET /v1/api"),
                status("GET /api"),
                status("GET /api", "Host: rebound.example")))
        .containsExactly(401, 200, 421);
  }

  @Test
  void shouldCloseTheOtherRoutesOffLoopbackWithOnlyAVerifyToken() {
    AccessFilter filter =
        new AccessFilter(settings("HOST", "0.0.0.0", "VERIFY_TOKEN", VERIFY_TOKEN));
    HttpFields.Mutable headers = HttpFields.build().add("Host", "localhost");
    assertThat(filter.refusal(headers, "/api")).extracting(Response::status).isEqualTo(401);
    headers.add("Authorization", "Bearer " + VERIFY_TOKEN);
    assertThat(filter.refusal(headers, "/api")).extracting(Response::status).isEqualTo(401);
    assertThat(filter.refusal(headers, "/v1/api")).isNull();
  }

  @Test
  void shouldCheckTheTokenOfEachRequestOnAConnection() throws IOException {
    listen("TOKEN", TOKEN);
    try (RawClient client = RawClient.to(web.url())) {
      client.send(RawClient.request("GET /api", "", "Authorization: Bearer " + TOKEN).repeat(2));
      client.send(RawClient.request("GET /api", "", "Authorization: Bearer 0123456789ABCDEF"));
      assertThat(List.of(client.answer(), client.answer(), client.answer()))
          .extracting(RawClient.Answer::status)
          .containsExactly(200, 200, 401);
    }
  }

  @Test
  void shouldHoldTheVerifyTokenToTheRulesOfTheOther(@TempDir Path folder) throws IOException {
    assertThatThrownBy(() -> settings("VERIFY_TOKEN", "hunter2"))
        .hasMessageContaining("at least 16")
        .hasMessageNotContaining("hunter2");
    assertThatThrownBy(() -> settings("TOKEN", TOKEN, "VERIFY_TOKEN", TOKEN))
        .hasMessageContaining("its own value");
    Path file = Files.writeString(folder.resolve("token"), TOKEN + "\n");
    assertThat(settings("VERIFY_TOKEN_FILE", file.toString()).verifyToken()).isEqualTo(TOKEN);
  }

  @Test
  void shouldNameAPortThatIsTaken() {
    listen();
    String port = Integer.toString(URI.create(web.url()).getPort());
    assertThatThrownBy(() -> WebServer.listen(settings("PORT", port)))
        .hasMessageContainingAll(port, "--http-port");
  }

  @Test
  void shouldNotListenOffLoopbackWithoutASoundToken(@TempDir Path folder) throws IOException {
    assertThatThrownBy(() -> settings("HOST", "0.0.0.0"))
        .hasMessageContaining("needs a bearer token");
    assertThatThrownBy(() -> settings("TOKEN", "hunter2"))
        .hasMessageContaining("at least 16")
        .hasMessageNotContaining("hunter2");
    Path file = Files.writeString(folder.resolve("token"), "\uFEFF" + TOKEN + "\r\n", UTF_16LE);
    assertThat(settings("HOST", "0.0.0.0", "TOKEN_FILE", file.toString()).token()).isEqualTo(TOKEN);
  }

  @ParameterizedTest
  @CsvSource({
    "/api, Host: [::1]:8080, 200",
    "/api, Host: DASH.example:443, 200",
    "/api, Host: rebound.example, 421",
    "/api, Host: localhost.rebound.example, 421",
    "/api, Host: 127.0.0.1@rebound.example, 400",
    "/api, Origin: http://localhost:1, 200",
    "/api, Origin: https://dash.example, 200",
    "/api, Origin: http://localhost:2, 403",
    "/api, Origin: null, 403",
    "/api, Sec-Fetch-Site: same-origin, 200",
    "/api, Sec-Fetch-Site: same-site, 403",
    "/api, Sec-Fetch-Site: cross-site, 403",
    "/, Sec-Fetch-Site: cross-site, 200"
  })
  void shouldCheckHostAndOrigin(String path, String header, int expected) throws IOException {
    listen("NAMES", "dash.example");
    assertThat(status("GET " + path, header)).isEqualTo(expected);
  }

  @Test
  void shouldBoundWhatItTakesAndKeepTextAsText() throws IOException {
    listen();
    String json = "Content-Type: application/json";
    assertThat(exchange("POST /post", "12345678", json)).endsWith("12345678");
    assertThat(exchange("POST /post", "123456789", json)).contains(" 413 ", "at most 8 bytes");
    assertThat(
            List.of(
                status("POST /post"),
                status("GET /post"),
                status("GET /api?q=" + "x".repeat(70_000)),
                status("GET /api?q=%z")))
        .containsExactly(415, 405, 414, 400);
    assertThat(exchange("GET /api?q=%3Cb%3E", ""))
        .contains("text/plain", "nosniff", "default-src 'none'")
        .endsWith("<b>\n");
    assertThat(exchange("GET /broken", "")).contains(" 500 ").doesNotContain("a claim");
  }

  @Test
  void shouldRefuseARequestThatCostsMoreThanAClientHasLeft() throws IOException {
    listen();
    web.add(Map.of("/costly", Route.get(RateLimiter.BURST + 1, query -> Response.text(200, ""))));
    assertThat(exchange("GET /costly", "")).contains(" 429").containsIgnoringCase("Retry-After");
  }

  @Test
  void shouldHoldEachClientToItsOwnRate() throws IOException {
    AtomicLong now = new AtomicLong();
    RateLimiter limiter = new RateLimiter(now::get);
    InetAddress client = InetAddress.getLoopbackAddress();
    LongSupplier allowed =
        () -> IntStream.range(0, 1000).filter(i -> limiter.allows(client, false, 1)).count();
    assertThat(allowed.getAsLong()).isEqualTo(RateLimiter.BURST);
    assertThat(limiter.allows(client, true, 1)).isTrue();
    assertThat(limiter.allows(InetAddress.getByAddress(new byte[] {127, 0, 0, 2}), false, 1))
        .isTrue();
    now.addAndGet(Duration.ofSeconds(1).toNanos());
    assertThat(allowed.getAsLong()).isEqualTo(RateLimiter.PER_SECOND);
  }
}
