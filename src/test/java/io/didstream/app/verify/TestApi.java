package io.didstream.app.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.app.http.AsyncRoute;
import io.didstream.app.http.HttpSettings;
import io.didstream.app.http.RawClient;
import io.didstream.app.http.RawClient.Answer;
import io.didstream.app.http.WebServer;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.Verdict;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.Schemas;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.Outcome;
import io.didstream.verifier.ResolutionRecord;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** The routes on a real server, with stores in memory. Each answer is held to the OpenAPI file. */
final class TestApi implements Stores, AutoCloseable {
  final Map<String, ResolutionRecord> documents = new ConcurrentHashMap<>();
  final Map<String, AsyncRoute> routes;
  final WebServer web;
  volatile boolean current = true;
  volatile Knowledge known = key -> documents.get(key.toString());

  private final BlockingQueue<Lookup> lookups = new LinkedBlockingQueue<>();
  private final VerifyService service;

  /** Takes settings as {@code NAME=value}, with the names of their variables. */
  TestApi(String... variables) {
    Map<String, String> environment =
        new HashMap<>(Map.of("DIDSTREAM_HTTP_PORT", "0", "DIDSTREAM_NATIVE", "false"));
    for (String variable : variables) {
      environment.put("DIDSTREAM_" + variable.split("=", 2)[0], variable.split("=", 2)[1]);
    }
    Settings settings = Settings.load(null, environment, Map.of(), Map.of());
    VerifierSettings verifier = SettingsMapper.verifier(settings, message -> {});
    HttpSettings http = HttpSettings.of(settings, message -> {});
    ApiSettings api = ApiSettings.of(settings);
    service = new VerifyService(new Verifier(verifier), http.verifyConcurrency());
    routes = VerifyRoutes.of(service, api, verifier);
    web = WebServer.listen(http, routes);
    service.attach(this);
  }

  void feed(TestIssuer issuer) {
    documents.put(issuer.did(), ResolutionRecord.of(Fixtures.bytes(issuer.document())));
  }

  Answer call(String request, String body, String... headers) throws IOException {
    Answer answer = RawClient.exchange(web.url(), request, body, headers);
    assertThat(OpenApi.faults(request, answer)).as(answer.body()).isEmpty();
    return answer;
  }

  /** The status and the gist of a token's verdict, such as {@code 422 expired}. */
  String verify(String token, String... headers) throws IOException {
    return gist(call("POST /v1/verify", token, headers));
  }

  static String gist(Answer answer) {
    return answer.header("Content-Type").startsWith("text/")
        ? Integer.toString(answer.status())
        : answer.status() + " " + Schemas.gist(Schemas.verdict(Fixtures.bytes(answer.body())));
  }

  /** Sends a token, and leaves its answer to be read. */
  RawClient start(String token) throws IOException {
    return RawClient.to(web.url()).send(RawClient.request("POST /v1/verify", token));
  }

  Lookup nextLookup() throws InterruptedException {
    Lookup next = lookups.poll(1, TimeUnit.MINUTES);
    assertThat(next).isNotNull();
    return next;
  }

  @Override
  public boolean areCurrent() {
    return current;
  }

  @Override
  public Knowledge knowledge() {
    return known;
  }

  @Override
  public boolean areRefreshed() {
    return true;
  }

  @Override
  public void request(List<Lookup> wanted) {
    lookups.addAll(wanted);
  }

  @Override
  public Predicate<List<Lookup>> arrivals() {
    Map<String, ResolutionRecord> before = Map.copyOf(documents);
    return awaited -> !before.equals(documents);
  }

  @Override
  public Verdict timedOut(Outcome outcome, Duration waited) {
    return outcome.verdict();
  }

  @Override
  public void close() {
    web.close();
    service.close();
  }
}
