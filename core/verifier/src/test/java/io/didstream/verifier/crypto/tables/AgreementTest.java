package io.didstream.verifier.crypto.tables;

import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.testkit.signatures.Comparison;
import io.didstream.testkit.signatures.KeyComparison;
import io.didstream.verifier.crypto.Crypto;
import io.didstream.verifier.crypto.ReadyKey;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.KeyType;
import io.didstream.verifier.keys.Octets;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The short form of the comparison. {@code bench/run agreement} is the long one. */
class AgreementTest {
  static final int ROUNDS = 3;

  static Comparison.Checker checker(Crypto crypto, String name) {
    Algorithm algorithm = Algorithm.named(name);
    return key -> {
      ReadyKey ready =
          crypto.prepare(new KeyMaterial.Point(algorithm.keyType(), new Octets(key))).ready();
      return (input, signature) -> ready.verifies(algorithm, input, signature);
    };
  }

  @ParameterizedTest
  @CsvSource({"EdDSA, 0", "ES256, 3", "ES256K, 3"})
  void shouldDecideAsTheNativeLibraryAndBouncyCastleDo(String algorithm, int exceptionalSums) {
    for (int seed = 0; seed < ROUNDS; seed++) {
      Tables tables = new Tables(48 << 20, 1);
      Comparison comparison =
          Comparison.of(
              algorithm,
              seed,
              Map.of(
                  "tables", checker(new Crypto(seed % 2 == 0, tables), algorithm),
                  "native", checker(new Crypto(true), algorithm),
                  "BouncyCastle", checker(new Crypto(false), algorithm)));
      assertThat(comparison.disagreements()).isEmpty();
      assertThat(comparison.valid())
          .isBetween(comparison.inputs() / 3, comparison.inputs() * 2 / 3);
      assertThat(tables.counts().withTable()).isGreaterThan(comparison.inputs() * 3 / 4);
      assertThat(tables.counts().withLibrary()).isEqualTo(exceptionalSums);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"EdDSA", "ES256", "ES256K"})
  void shouldRefuseAndDecodeTheKeysThatBouncyCastleDoes(String algorithm) {
    KeyType type = Algorithm.named(algorithm).keyType();
    for (int seed = 0; seed < 2; seed++) {
      Crypto crypto = new Crypto(seed == 0);
      UnaryOperator<byte[]> decoder =
          key -> crypto.prepare(new KeyMaterial.Point(type, new Octets(key))).identity().toArray();
      Comparison comparison = KeyComparison.of(algorithm, seed, Map.of("didstream", decoder));
      assertThat(comparison.disagreements()).isEmpty();
      assertThat(comparison.valid()).isBetween(70, comparison.inputs() * 2 / 3);
    }
  }
}
