package io.didstream.app.verify;

import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.didstream.app.http.RawClient;
import io.didstream.model.did.Freshness;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.ResolutionRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerifyRouteTest {
  private static final TestIssuer USER = TestIssuer.selfContained();
  private static final TestIssuer CLUB = TestIssuer.named("club");
  private static final String LOGIN = USER.jwt("'nonce':'Zoë, n'");

  @AutoClose private static final TestApi DEFAULTS = new TestApi();

  private record Fetched(String hash, byte[] value, Freshness freshness)
      implements ResolutionRecord {
    /** Fetched a minute ago, with its other times in seconds from now. */
    static Fetched of(TestIssuer issuer, int nextIn, int refreshIn, int freshFor) {
      ResolutionRecord plain = ResolutionRecord.of(Fixtures.bytes(issuer.document()));
      Instant now = Instant.now();
      return new Fetched(
          plain.hash(),
          plain.value(),
          new Freshness(
              now.minusSeconds(60),
              now.plusSeconds(nextIn),
              now.plusSeconds(refreshIn),
              now.plusSeconds(freshFor),
              now.plusSeconds(3600),
              null,
              0,
              null));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          didstream-nonce: Zoë, n                         | 200 valid
          DIDSTREAM-Nonce: Zoë, n                         | 200 valid
          DIDSTREAM-Nonce: zoë, n                         | 422 nonce_mismatch
          didstream-nonce: Zoë, n;Didstream-Nonce: Zoë, n | 422 invalid_request
          didstream-nonce:                                | 422 invalid_request
          didstream_nonce: other                          | 422 invalid_request
          didstream-nonse: other                          | 422 invalid_request
          didstream-at: 2026-06-01T00:00:00Z              | 422 invalid_request
          Didstream-Watch: 1h                             | 422 invalid_request
          didstream-kind: credential                      | 422 unexpected_format
          Content-Type: application/x-www-form-urlencoded | 200 valid
          Content-Type: text/plain;Origin: null           | 403
          Origin: https://other.example                   | 403
          Sec-Fetch-Site: cross-site                      | 403
          Host: rebound.example                           | 421
          """)
  void shouldTakeOptionsFromHeaders(String headers, String expected) throws IOException {
    assertThat(DEFAULTS.verify(LOGIN, headers.split(";", -1))).isEqualTo(expected);
  }

  @Test
  void shouldNeverCallATokenValidUnderOnce(@TempDir Path folder) throws IOException {
    String token = USER.jwt("'jti':'1','exp':" + Instant.now().plusSeconds(600).getEpochSecond());
    Path policy =
        Files.writeString(
            folder.resolve("policy.json"),
            json("{'profiles':{'login':{'issuers':[{'method':'jwk'}],'options':{'once':true}}}}"));
    assertThat(DEFAULTS.verify(token)).isEqualTo("200 valid");
    assertThat(DEFAULTS.verify(token, "didstream-once: true")).isEqualTo("422 unsupported");
    try (TestApi bySetting = new TestApi("ONCE=true");
        TestApi byProfile = new TestApi("TRUST_POLICY=" + policy)) {
      assertThat(bySetting.verify(token, "didstream-once: false")).isEqualTo("422 unsupported");
      assertThat(byProfile.verify(token, "didstream-profile: login")).isEqualTo("422 unsupported");
    }
  }

  @Test
  void shouldLetACallerSetOnlyTheOptionsThatAreListed() throws IOException {
    try (TestApi api = new TestApi("HTTP_HEADER_OPTIONS=at, didstream-nonce", "AUDIENCE=shop")) {
      String old = USER.jwt("'aud':'shop','exp':1000");
      assertThat(api.verify(old)).isEqualTo("422 expired");
      assertThat(api.verify(old, "didstream-at: 1970-01-01T00:00:00Z")).isEqualTo("200 valid");
      String foreign = USER.jwt("'aud':'other'");
      assertThat(api.verify(foreign)).isEqualTo("422 audience_mismatch");
      assertThat(api.call("POST /v1/verify", foreign, "didstream-audience: other").body())
          .contains("invalid_request", "http-header-options");
    }
    assertThatThrownBy(() -> new TestApi("HTTP_HEADER_OPTIONS=nonse"))
        .hasMessageContaining("'nonse' is no option");
  }

  @Test
  void shouldGiveAnEmptyBodyAVerdict() throws IOException {
    assertThat(DEFAULTS.verify("")).isEqualTo("422 malformed_token");
  }

  @Test
  void shouldImposeNoRate() throws IOException {
    try (RawClient client = RawClient.to(DEFAULTS.web.url())) {
      for (int i = 0; i < 10; i++) {
        client.send(RawClient.request("POST /v1/verify", "x").repeat(60));
        for (int j = 0; j < 60; j++) {
          assertThat(client.answer().status()).isEqualTo(422);
        }
      }
    }
  }

  @Test
  void shouldHoldAPlaceWhileItWaitsForADocument() throws Exception {
    try (TestApi api = new TestApi("HTTP_LOOKUP_TIMEOUT=5m", "HTTP_VERIFY_CONCURRENCY=1");
        RawClient waiting = api.start(CLUB.jwt())) {
      assertThat(api.nextLookup().target()).isEqualTo(CLUB.did());
      assertThat(api.verify(LOGIN)).isEqualTo("429");
      api.feed(CLUB);
      assertThat(TestApi.gist(waiting.answer())).isEqualTo("200 valid");
      assertThat(api.verify(LOGIN)).isEqualTo("200 valid");
    }
  }

  @ParameterizedTest
  @CsvSource({"0s", "50ms"})
  void shouldGiveUpOnADocumentThatDoesNotCome(String timeout) throws Exception {
    try (TestApi api = new TestApi("HTTP_LOOKUP_TIMEOUT=" + timeout)) {
      assertThat(api.verify(CLUB.jwt())).isEqualTo("422 did_unresolved");
      assertThat(api.nextLookup().target()).isEqualTo(CLUB.did());
    }
  }

  @Test
  void shouldWaitForTheRefreshOfAStaleDocument() throws Exception {
    try (TestApi api = new TestApi("HTTP_LOOKUP_TIMEOUT=5m")) {
      api.documents.put(CLUB.did(), Fetched.of(CLUB, -30, -20, -10));
      try (RawClient waiting = api.start(CLUB.jwt())) {
        assertThat(api.nextLookup().reason()).isEqualTo("stale");
        api.feed(CLUB.rotated());
        assertThat(TestApi.gist(waiting.answer())).isEqualTo("422 invalid_signature");
      }
    }
  }

  @Test
  void shouldAskForRefreshesThatItDoesNotWaitFor() throws Exception {
    try (TestApi api = new TestApi("HTTP_LOOKUP_TIMEOUT=5m")) {
      api.documents.put(CLUB.did(), Fetched.of(CLUB, -30, -20, 900));
      assertThat(api.verify(CLUB.jwt())).isEqualTo("200 valid");
      assertThat(api.nextLookup().reason()).isEqualTo("stale");
      api.documents.put(CLUB.did(), Fetched.of(CLUB, 600, 800, 900));
      assertThat(api.verify(CLUB.rotated().jwt())).isEqualTo("422 invalid_signature");
      assertThat(api.nextLookup().reason()).isEqualTo("rotation");
    }
  }

  @Test
  void shouldEndAWaitWhenTheStoresFallBehind() throws Exception {
    try (TestApi api = new TestApi("HTTP_LOOKUP_TIMEOUT=5m");
        RawClient waiting = api.start(CLUB.jwt())) {
      api.nextLookup();
      api.current = false;
      assertThat(waiting.answer().status()).isEqualTo(503);
      assertThat(api.verify(LOGIN)).isEqualTo("503");
    }
  }

  @Test
  void shouldWithholdAVerdictIfTheStoresFellBehindMeanwhile() throws IOException {
    try (TestApi api = new TestApi()) {
      api.known =
          key -> {
            api.current = false;
            return ResolutionRecord.of(Fixtures.bytes(CLUB.document()));
          };
      assertThat(api.verify(CLUB.jwt())).isEqualTo("503");
    }
  }

  @Test
  void shouldFreeItsPlaceWhateverAStoreThrows() throws IOException {
    try (TestApi api = new TestApi("HTTP_VERIFY_CONCURRENCY=1")) {
      api.known =
          key -> {
            throw new InvalidStateStoreException("closed");
          };
      assertThat(api.verify(CLUB.jwt())).isEqualTo("503");
      api.known =
          key -> {
            throw new IllegalStateException("broken");
          };
      try (RawClient failing = api.start(CLUB.jwt())) {
        assertThat(failing.answer().status()).isEqualTo(500);
      }
      assertThat(api.verify(LOGIN)).isEqualTo("200 valid");
    }
  }
}
