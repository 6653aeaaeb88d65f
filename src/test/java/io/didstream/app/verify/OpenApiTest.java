package io.didstream.app.verify;

import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.app.http.RawClient;
import io.didstream.app.http.RawClient.Answer;
import io.didstream.model.text.Json;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.request.Options;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The server gives every answer that the file lists. {@link TestApi} checks the other way. */
class OpenApiTest {
  private static final String BEARER = "Authorization: Bearer 0123456789abcdef";
  private static final TestIssuer ISSUER = TestIssuer.selfContained();
  private static final Map<String, String> VALID =
      Map.of(
          "POST /v1/verify",
          ISSUER.jwt(),
          "POST /v1/credentials/verify",
          json("{'verifiableCredential':'%s'}", ISSUER.credential()),
          "POST /v1/presentations/verify",
          json("{'verifiablePresentation':'%s'}", ISSUER.jwt(VcApiTest.presentation(""))));

  @AutoClose
  private final TestApi api =
      new TestApi(
          "HTTP_VERIFY_TOKEN=0123456789abcdef",
          "HTTP_NAMES=verifier.example",
          "HTTP_VERIFY_CONCURRENCY=1",
          "HTTP_LOOKUP_TIMEOUT=5m",
          "LIMIT_TOKEN_SIZE=4KiB");

  private final Set<String> seen = new TreeSet<>();

  private static List<String> operations() {
    List<String> all = new ArrayList<>();
    OpenApi.FILE
        .path("paths")
        .forEachEntry(
            (path, methods) ->
                methods.forEachEntry(
                    (method, any) -> all.add(method.toUpperCase(Locale.ROOT) + " " + path)));
    return all;
  }

  private void callAll(String... headers) throws IOException {
    for (String operation : operations()) {
      seen.add(
          operation
              + " "
              + api.call(operation, VALID.getOrDefault(operation, ""), headers).status());
    }
  }

  @Test
  void shouldListTheRoutesThatAreServed() throws IOException {
    List<String> served = new ArrayList<>(List.of("GET /ready", "GET /live"));
    api.routes.forEach((path, route) -> served.add(route.methods().get(0) + " " + path));
    assertThat(operations()).containsExactlyInAnyOrderElementsOf(served);
    for (String operation : operations()) {
      String[] parts = operation.split(" ", -1);
      Answer other = RawClient.exchange(api.web.url(), "PUT " + parts[1], "", BEARER);
      assertThat(other.status()).isEqualTo(405);
      assertThat(other.header("Allow")).isEqualTo(parts[0].replace("GET", "GET, HEAD"));
    }
  }

  @Test
  void shouldGiveEveryAnswerThatIsListed() throws Exception {
    callAll(BEARER);
    api.web.probe(List::of, () -> false);
    callAll();
    callAll(BEARER, "Origin: https://other.example");
    callAll(BEARER, "Host: other.example");
    callAll(BEARER, "didstream-nonce: other");
    for (String post : VALID.keySet()) {
      seen.add(post + " " + api.call(post + "?nonce=n", VALID.get(post), BEARER).status());
      seen.add(post + " " + api.call(post, "x".repeat(70_000), BEARER).status());
    }
    try (RawClient waiting = RawClient.to(api.web.url())) {
      waiting.send(RawClient.request("POST /v1/verify", TestIssuer.named("late").jwt(), BEARER));
      api.nextLookup();
      callAll(BEARER);
      api.current = false;
      waiting.answer();
      callAll(BEARER);
    }
    // Refusals have a rate. Pipelined, they come faster than it on any machine.
    for (String get : List.of("GET /v1/openapi.json", "GET /v1/verdict.schema.json")) {
      try (RawClient client = RawClient.to(api.web.url())) {
        for (int round = 0; round < 100 && !seen.contains(get + " 429"); round++) {
          client.send(RawClient.request(get, "").repeat(50));
          for (int i = 0; i < 50; i++) {
            Answer answer = client.answer();
            assertThat(OpenApi.faults(get, answer)).isEmpty();
            seen.add(get + " " + answer.status());
          }
        }
      }
    }

    List<String> listed = new ArrayList<>();
    for (String operation : operations()) {
      OpenApi.FILE
          .at(OpenApi.operation(operation) + "/responses")
          .forEachEntry((status, any) -> listed.add(operation + " " + status));
    }
    assertThat(seen).containsExactlyInAnyOrderElementsOf(listed);
  }

  @Test
  void shouldListEveryOptionAsAHeader() {
    JsonNode parameters = OpenApi.FILE.at(OpenApi.operation("POST /v1/verify") + "/parameters");
    assertThat(parameters.valueStream())
        .map(each -> OpenApi.FILE.at(each.path("$ref").asText().substring(1)).path("name").asText())
        .containsExactlyInAnyOrderElementsOf(
            Options.NAMES.stream().map(Options::headerFor).toList());
  }

  @Test
  void shouldServeTheFileAndWhatItRefersTo() throws IOException {
    assertThat(Fixtures.tree(api.call("GET /v1/openapi.json", "", BEARER).body()).toString())
        .isEqualTo(OpenApi.FILE.toString());
    String reference = OpenApi.FILE.at("/components/schemas/Verdict/$ref").asText();
    assertThat(
            Json.text(Fixtures.tree(api.call("GET /v1/" + reference, "", BEARER).body()), "title"))
        .isEqualTo("didstream verdict");
  }

  @Test
  void shouldFindFaultWithABodyThatItsSchemaForbids() throws IOException {
    Answer valid = api.call("POST /v1/verify", ISSUER.jwt(), BEARER);
    assertThat(OpenApi.faults("POST /v1/verify", new Answer(422, valid.head(), valid.body())))
        .isNotEmpty();
    assertThat(OpenApi.faults("POST /v1/verify", new Answer(200, valid.head(), "{}"))).isNotEmpty();
  }
}
