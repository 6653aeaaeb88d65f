package io.didstream.bench;

import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.kafka.common.serialization.Serializer;

/**
 * A whole credential on one core, from bytes to verdict bytes, beside its signature check alone.
 */
final class VerifierSpeed {

  private static final int TOKENS = 20_000;

  private VerifierSpeed() {}

  static void run(Results results) throws Exception {
    for (String algorithm : Bench.ALGORITHMS) {
      Corpus corpus = new Corpus("issuer", algorithm, 100);
      List<byte[]> tokens = corpus.credentials(0, TOKENS);
      Race race =
          new Race(TOKENS, Rivals.nativeCheck(corpus, tokens), whole(corpus.knowledge(), tokens));
      results.figure(
          algorithm + ": a credential",
          tokens.stream().mapToInt(token -> token.length).average().orElseThrow(),
          "bytes");
      results.figure(algorithm + ": the native library's check alone", race.micros(0), "us");
      results.figure(algorithm + ": didstream, bytes to verdict bytes", race.micros(1), "us");
      results.atMost(algorithm + ": didstream / native check", race.ratio(1, 0), 1.4);
      // The JDK's provider has no secp256k1.
      if (!algorithm.equals("ES256K")) {
        Race java =
            new Race(TOKENS, Rivals.nimbus(corpus, tokens), whole(corpus.knowledge(), tokens));
        results.figure(algorithm + ": Nimbus on the JDK's provider", java.micros(0), "us");
        results.figure(algorithm + ": Nimbus / didstream", java.ratio(0, 1), "");
      }
    }
  }

  /** Safe for many threads. */
  static Race.Contender whole(Knowledge known, List<byte[]> tokens, Request.Header... headers) {
    return whole(VerifierSettings.defaults(), known, tokens, headers);
  }

  static Race.Contender whole(
      VerifierSettings settings, Knowledge known, List<byte[]> tokens, Request.Header... headers) {
    return whole(
        settings,
        known,
        i -> new Request(tokens.get(i), List.of(headers), new Source("didstream.tokens", 0, i)));
  }

  static Race.Contender whole(
      VerifierSettings settings, Knowledge known, IntFunction<Request> requests) {
    Verifier verifier = new Verifier(settings);
    Serializer<Verdict> serializer = DidstreamSerdes.verdict().serializer();
    return i -> {
      Verdict verdict =
          verifier
              .verify(requests.apply(i), known, Instant.ofEpochMilli(System.currentTimeMillis()))
              .verdict();
      return serializer.serialize("", verdict).length > 0 && verdict.status() == Status.VALID;
    };
  }
}
