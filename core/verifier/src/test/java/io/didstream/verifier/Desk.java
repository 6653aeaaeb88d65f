package io.didstream.verifier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.model.did.ResolutionKey;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.Schemas;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.lookup.Watch;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Verifies each token on every signature path, and holds every verdict to its schema. */
final class Desk {
  private final Map<ResolutionKey, ResolutionRecord> resolutions = new HashMap<>();
  private final Map<String, ResolutionRecord> lists = new HashMap<>();
  private final Map<String, ResolutionRecord> issuerKeys = new HashMap<>();
  private final Knowledge known =
      new Knowledge() {
        @Override
        public ResolutionRecord resolution(ResolutionKey key) {
          return resolutions.get(key);
        }

        @Override
        public ResolutionRecord issuerKeys(String url) {
          return issuerKeys.get(url);
        }

        @Override
        public ResolutionRecord statusList(String url) {
          return lists.get(url);
        }
      };
  private final Verifier withNative;
  private final Verifier withoutNative;
  private final Verifier withTables;

  Desk() {
    this(VerifierSettings.defaults());
  }

  Desk(VerifierSettings settings) {
    withNative = new Verifier(settings.withTableBytes(0));
    withoutNative = new Verifier(settings.withTableBytes(0).withNativeLibraries(false));
    withTables = new Verifier(settings.withTableAfter(1));
  }

  /** One under a trust policy, which is written with single quotes. */
  static Desk under(String policy, TestIssuer... issuers) {
    TrustPolicy trust = TrustPolicy.parse(Fixtures.json(policy));
    Desk desk = new Desk(VerifierSettings.defaults().withTrustPolicy(() -> trust));
    List.of(issuers).forEach(desk::know);
    return desk;
  }

  void know(String key, String resolution) {
    ResolutionRecord record = ResolutionRecord.of(resolution.getBytes(UTF_8));
    if (key.startsWith("https:")) {
      issuerKeys.put(key, record);
    } else {
      resolutions.put(ResolutionKey.parse(key), record);
    }
  }

  void know(String key, ResolutionRecord record) {
    resolutions.put(ResolutionKey.parse(key), record);
  }

  void knowList(String url, String list) {
    lists.put(url, ResolutionRecord.of(list.getBytes(UTF_8)));
  }

  void knowCrl(String url, byte[] crl) {
    lists.put(url, ResolutionRecord.of(crl));
  }

  TestIssuer know(TestIssuer issuer) {
    know(issuer.did(), issuer.document());
    return issuer;
  }

  Outcome outcome(Request request) {
    Outcome outcome = withNative.verify(request, known, Fixtures.NOW);
    assertThat(withoutNative.verify(request, known, Fixtures.NOW))
        .as("without native libraries")
        .isEqualTo(outcome);
    assertThat(withTables.verify(request, known, Fixtures.NOW))
        .as("with tables from a key's first use")
        .isEqualTo(outcome);
    Schemas.verdict(DidstreamSerdes.verdict().serializer().serialize("", outcome.verdict()));
    return outcome;
  }

  /** Headers are names and values in turn, with no {@code didstream-} before the names. */
  Outcome outcome(String token, String... headers) {
    return outcome(
        Request.of(
            token,
            IntStream.range(0, headers.length / 2)
                .mapToObj(i -> Request.Header.of("didstream-" + headers[2 * i], headers[2 * i + 1]))
                .toArray(Request.Header[]::new)));
  }

  /** The verdict on a watched token, by what is known now. */
  Verdict again(String token, Watch watch) {
    return again(Request.of(token), watch);
  }

  Verdict again(Request request, Watch watch) {
    return withNative
        .verifyAgain(request, watch.options(), watch.dependencies(), known, Fixtures.NOW)
        .verdict();
  }

  Verdict verdict(String token, String... headers) {
    return outcome(token, headers).verdict();
  }

  String gist(String token, String... headers) {
    return Schemas.gist(verdict(token, headers));
  }
}
