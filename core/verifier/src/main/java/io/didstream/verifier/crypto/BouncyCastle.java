package io.didstream.verifier.crypto;

import static org.bouncycastle.util.Arrays.concatenate;

import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.keys.Digests;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.KeyType;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.engines.RSAEngine;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.PSSSigner;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** The pure Java fallback. It accepts exactly the signatures that the native libraries do. */
final class BouncyCastle implements Library, Secp256k1Library {
  private static final byte[] ED25519_IDENTITY = Arrays.copyOf(new byte[] {1}, 32);

  /**
   * BouncyCastle multiplies by the cofactor, which hides a part of small order in R. With the key
   * in the group of prime order, the two equations agree exactly when R is in that group too.
   */
  @Override
  public ReadyKey ed25519(byte[] key) {
    Ed25519.PublicPoint point = Ed25519.validatePublicKeyPartialExport(key, 0);
    return (algorithm, input, signature) ->
        Ed25519.verify(signature, 0, point, input, 0, input.length)
            && (Ed25519.validatePublicKeyFull(signature, 0)
                || Arrays.equals(signature, 0, 32, ED25519_IDENTITY, 0, 32));
  }

  @Override
  public ReadyKey ecdsa(KeyType curve, byte[] key) {
    ECDomainParameters domain = Curve.of(curve).domain();
    ECPublicKeyParameters parameters =
        new ECPublicKeyParameters(domain.getCurve().decodePoint(key), domain);
    return (algorithm, input, signature) -> {
      ECDSASigner signer = new ECDSASigner();
      signer.init(false, parameters);
      return signer.verifySignature(hash(algorithm, input), half(signature, 0), half(signature, 1));
    };
  }

  @Override
  public byte @Nullable [] uncompressed(byte[] compressed) {
    return Curve.of(KeyType.SECP256K1).uncompressed(compressed);
  }

  @Override
  public ReadyKey secp256k1(byte[] key) {
    return ecdsa(KeyType.SECP256K1, key);
  }

  /** SEC 1, section 4.1.6: the key is (sR - eG) / r. */
  @Override
  public byte @Nullable [] recover(byte[] hash, byte[] signature, int parity) {
    Curve curve = Curve.of(KeyType.SECP256K1);
    byte[] nonce =
        curve.uncompressed(
            ByteBuffer.allocate(33).put((byte) (2 + parity)).put(signature, 0, 32).array());
    if (nonce == null) {
      return null;
    }
    ECDomainParameters domain = curve.domain();
    BigInteger order = domain.getN();
    BigInteger inverse = half(signature, 0).modInverse(order);
    ECPoint key =
        ECAlgorithms.sumOfTwoMultiplies(
            domain.getCurve().decodePoint(nonce),
            half(signature, 1).multiply(inverse).mod(order),
            domain.getG(),
            new BigInteger(1, hash).negate().multiply(inverse).mod(order));
    return key.isInfinity() ? null : key.getEncoded(false);
  }

  @Override
  public ReadyKey rsa(KeyMaterial.Rsa key) {
    // The flag skips tests of the modulus that are slow, and that the native library does not make.
    RSAKeyParameters parameters = new RSAKeyParameters(false, key.modulus(), key.exponent(), true);
    return (algorithm, input, signature) ->
        algorithm.isPss()
            ? pss(parameters, algorithm, input, signature)
            : pkcs1(key, algorithm, input, signature);
  }

  private static boolean pss(
      RSAKeyParameters key, Algorithm algorithm, byte[] input, byte[] signature) {
    PSSSigner signer = new PSSSigner(new RSAEngine(), digest(algorithm), algorithm.hashBits() / 8);
    signer.init(false, key);
    signer.update(input, 0, input.length);
    return signer.verifySignature(signature);
  }

  /** RFC 8017, section 8.2.2. BouncyCastle's own signer also takes a DigestInfo with no NULL. */
  private static boolean pkcs1(
      KeyMaterial.Rsa key, Algorithm algorithm, byte[] input, byte[] signature) {
    // The DER prefixes of DigestInfo: RFC 8017, section 9.2, note 1.
    String prefix =
        switch (algorithm.hashBits()) {
          case 256 -> "3031300d060960864801650304020105000420";
          case 384 -> "3041300d060960864801650304020205000430";
          default -> "3051300d060960864801650304020305000440";
        };
    byte[] info = concatenate(HexFormat.of().parseHex(prefix), hash(algorithm, input));
    byte[] expected = new byte[signature.length];
    expected[1] = 1;
    Arrays.fill(expected, 2, expected.length - info.length - 1, (byte) 0xff);
    System.arraycopy(info, 0, expected, expected.length - info.length, info.length);
    BigInteger found = new BigInteger(1, signature).modPow(key.exponent(), key.modulus());
    return Arrays.equals(expected, BigIntegers.asUnsignedByteArray(expected.length, found));
  }

  private static BigInteger half(byte[] signature, int which) {
    return new BigInteger(1, signature, which * signature.length / 2, signature.length / 2);
  }

  private static Digest digest(Algorithm algorithm) {
    return switch (algorithm.hashBits()) {
      case 256 -> new SHA256Digest();
      case 384 -> new SHA384Digest();
      default -> new SHA512Digest();
    };
  }

  private static byte[] hash(Algorithm algorithm, byte[] input) {
    return Digests.of(digest(algorithm), input);
  }

  @Override
  public String toString() {
    return "BouncyCastle (Java)";
  }
}
