package io.didstream.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.testkit.Fixtures;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.util.List;
import org.apache.kafka.common.serialization.Serde;

/** Verifies, and holds every verdict to what must be true of any. */
final class Judge {
  private static final Serde<Verdict> SERDE = DidstreamSerdes.verdict();
  private final Verifier verifier;

  Judge(List<Seed> seeds) {
    this(VerifierSettings.defaults().withDecryptionKeys(keysOf(seeds)).withDecryptedClaims(true));
  }

  Judge(VerifierSettings settings) {
    verifier = new Verifier(settings.withCacheBytes(16 << 20));
  }

  static String keysOf(List<Seed> seeds) {
    return seeds.stream()
        .flatMap(seed -> seed.decryptionKeys().stream())
        .distinct()
        .toList()
        .toString();
  }

  Verdict verdict(Seed seed, byte[] token) {
    return verdict(seed, new Request(token, seed.headers(), null));
  }

  Verdict verdict(Seed seed, Request request) {
    Verdict verdict = verifier.verify(request, seed, Fixtures.NOW, Fixtures.NOW).verdict();
    if (verdict.has(ErrorCode.INTERNAL_ERROR)) {
      throw new AssertionError(verdict.errors() + " for " + new String(request.token(), UTF_8));
    }
    Verdict read = SERDE.deserializer().deserialize("", SERDE.serializer().serialize("", verdict));
    Target.require(read.status() == verdict.status(), "A consumer reads another status", verdict);
    return verdict;
  }

  boolean takes(Seed seed, byte[] token) {
    return verdict(seed, token).status() == Status.VALID;
  }

  Verifier verifier() {
    return verifier;
  }
}
