package io.didstream.bench;

import static java.util.Objects.requireNonNull;
import static org.bouncycastle.util.Arrays.concatenate;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import io.didstream.testkit.signatures.Comparison;
import io.didstream.testkit.signatures.KeyComparison;
import io.didstream.verifier.crypto.Crypto;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.KeyType;
import io.didstream.verifier.keys.Octets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.interfaces.ECPublicKey;
import java.security.spec.ECPoint;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.bouncycastle.util.BigIntegers;

/** Compares how keys are validated and decompressed, on 1,000,000 seeded keys a curve. */
final class DecodingAgreement {
  private static final int INPUTS = 1_000_000;
  private static final int ROUNDS_AT_ONCE = 50;
  private static final byte[] COMPRESSED_P256_INFO =
      HexFormat.of().parseHex("3039301306072a8648ce3d020106082a8648ce3d030107032200");

  private DecodingAgreement() {}

  static void run(Results results) {
    for (String name : Bench.ALGORITHMS) {
      KeyType type = requireNonNull(Algorithm.named(name)).keyType();
      Crypto crypto = new Crypto(true);
      Map<String, UnaryOperator<byte[]>> decoders = new HashMap<>();
      decoders.put(
          "didstream",
          key -> crypto.prepare(new KeyMaterial.Point(type, new Octets(key))).identity().toArray());
      // The native library tests no Ed25519 key's order, and for secp256k1 it is the one above.
      if (type == KeyType.P256) {
        decoders.put("native", DecodingAgreement::nativeP256);
      }
      List<Comparison> rounds = new ArrayList<>();
      while (rounds.stream().mapToInt(Comparison::inputs).sum() < INPUTS) {
        rounds.addAll(
            IntStream.range(rounds.size(), rounds.size() + ROUNDS_AT_ONCE)
                .parallel()
                .mapToObj(seed -> KeyComparison.of(name, seed, decoders))
                .toList());
      }
      List<Comparison.Disagreement> wrong =
          rounds.stream().flatMap(round -> round.disagreements().stream()).toList();
      wrong.stream().limit(10).forEach(System.out::println);
      results.figure(name + ": keys", rounds.stream().mapToInt(Comparison::inputs).sum(), "");
      results.figure(name + ": sound ones", rounds.stream().mapToInt(Comparison::valid).sum(), "");
      results.atMost(name + ": disagreements on keys", wrong.size(), 0);
    }
  }

  private static byte[] nativeP256(byte[] key) {
    try {
      KeyFactory factory = KeyFactory.getInstance("EC", AmazonCorrettoCryptoProvider.INSTANCE);
      X509EncodedKeySpec spec = new X509EncodedKeySpec(concatenate(COMPRESSED_P256_INFO, key));
      ECPoint point = ((ECPublicKey) factory.generatePublic(spec)).getW();
      return concatenate(
          new byte[] {4},
          BigIntegers.asUnsignedByteArray(32, point.getAffineX()),
          BigIntegers.asUnsignedByteArray(32, point.getAffineY()));
    } catch (InvalidKeySpecException offTheCurve) {
      return new byte[0];
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
