package io.didstream.verifier.crypto;

import io.didstream.verifier.crypto.tables.Ed25519Subgroup;
import io.didstream.verifier.crypto.tables.P256Points;
import io.didstream.verifier.crypto.tables.Tables;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.KeyType;
import io.didstream.verifier.keys.Octets;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.bouncycastle.math.ec.rfc7748.X25519;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/**
 * Checks signatures. Libraries differ in which unusual keys and encodings they accept, so those
 * cases are decided here, and a library sees only inputs on which all of them agree.
 */
public final class Crypto {
  private static final BouncyCastle PORTABLE = new BouncyCastle();
  private static final int COMPACT_SIZE = 64;
  private static final int ETHEREUM_RECOVERY_BASE = 27;

  private final boolean useNative;
  private final @Nullable Tables tables;

  /** Checks signatures without precomputed tables. */
  public Crypto(boolean useNative) {
    this(useNative, null);
  }

  public Crypto(boolean useNative, @Nullable Tables tables) {
    this.useNative = useNative;
    this.tables = tables;
  }

  // Each native library is loaded by the first key that needs it.
  private static final class Loaded {
    static final Library LIBRARY = loadOr(() -> new Corretto(), PORTABLE);
  }

  private static final class LoadedSecp256k1 {
    static final Secp256k1Library LIBRARY = loadOr(() -> new Libsecp256k1(), PORTABLE);
  }

  private static <T> T loadOr(Supplier<T> loader, T fallback) {
    try {
      return loader.get();
    } catch (RuntimeException | LinkageError notForThisMachine) {
      return fallback;
    }
  }

  private Library library() {
    return useNative ? Loaded.LIBRARY : PORTABLE;
  }

  private Secp256k1Library secp256k1() {
    return useNative ? LoadedSecp256k1.LIBRARY : PORTABLE;
  }

  public String describe() {
    return library()
        + " for EdDSA, ES256/384/512 and RSA; "
        + secp256k1()
        + " for ES256K"
        + (tables == null ? "" : "; " + tables);
  }

  public PreparedKey prepare(KeyMaterial material) {
    if (material instanceof KeyMaterial.Point point) {
      byte[] encoded = point.encoded().toArray();
      return switch (point.type()) {
        case ED25519 -> ed25519(encoded);
        case SECP256K1, P256, P384, P521 -> ecdsa(point.type(), encoded);
        case X25519, RSA -> PreparedKey.DEGENERATE;
      };
    }
    return material instanceof KeyMaterial.Rsa key ? rsa(key) : PreparedKey.DEGENERATE;
  }

  /** Skips validation, so it takes only the identity of a point that {@link #prepare} accepted. */
  public PreparedKey prepareAgain(KeyType type, Octets identity) {
    byte[] point = identity.toArray();
    return type == KeyType.ED25519 ? validEd25519(point) : validEcdsa(type, point);
  }

  private PreparedKey ed25519(byte[] encoded) {
    return Ed25519Subgroup.hasPrimeOrder(encoded) ? validEd25519(encoded) : PreparedKey.DEGENERATE;
  }

  private PreparedKey validEd25519(byte[] encoded) {
    ReadyKey key = withTable(KeyType.ED25519, encoded, library().ed25519(encoded));
    return new PreparedKey(
        new Octets(encoded),
        (algorithm, input, signature) ->
            signature.length == Ed25519.SIGNATURE_SIZE
                && key.verifies(algorithm, input, signature));
  }

  private PreparedKey ecdsa(KeyType type, byte[] encoded) {
    byte[] point = uncompressed(type, encoded);
    return point == null ? PreparedKey.DEGENERATE : validEcdsa(type, point);
  }

  private PreparedKey validEcdsa(KeyType type, byte[] point) {
    Curve curve = Curve.of(type);
    ReadyKey key =
        withTable(
            type,
            point,
            type == KeyType.SECP256K1
                ? secp256k1().secp256k1(point)
                : library().ecdsa(type, point));
    return new PreparedKey(
        new Octets(point),
        (algorithm, input, signature) ->
            curve.isSignature(signature) && key.verifies(algorithm, input, signature));
  }

  private byte @Nullable [] uncompressed(KeyType type, byte[] encoded) {
    boolean compressed = encoded.length == 1 + type.coordinateSize();
    if (compressed && type == KeyType.P256) {
      return P256Points.uncompressed(encoded);
    }
    return compressed && type == KeyType.SECP256K1
        ? secp256k1().uncompressed(encoded)
        : Curve.of(type).uncompressed(encoded);
  }

  private ReadyKey withTable(KeyType type, byte[] point, ReadyKey library) {
    if (tables == null || !Tables.serves(type)) {
      return library;
    }
    Tables.Key key = tables.key(type, point);
    return (algorithm, input, signature) ->
        switch (key.check(input, signature)) {
          case VALID -> true;
          case INVALID -> false;
          case UNDECIDED -> library.verifies(algorithm, input, signature);
        };
  }

  /** The uncompressed secp256k1 keys that can have made a signature of this hash: two at most. */
  public List<Octets> recover(byte[] hash, byte[] signature, boolean hasRecoveryId) {
    List<Octets> keys = new ArrayList<>(2);
    byte[] compact = Arrays.copyOf(signature, COMPACT_SIZE);
    if (signature.length != COMPACT_SIZE + (hasRecoveryId ? 1 : 0)
        || !Curve.of(KeyType.SECP256K1).isSignature(compact)) {
      return keys;
    }
    for (int parity = 0; parity < 2; parity++) {
      if (!hasRecoveryId
          || signature[COMPACT_SIZE] == parity
          || signature[COMPACT_SIZE] == ETHEREUM_RECOVERY_BASE + parity) {
        byte[] key = secp256k1().recover(hash, compact, parity);
        if (key != null) {
          keys.add(new Octets(key));
        }
      }
    }
    return keys;
  }

  private PreparedKey rsa(KeyMaterial.Rsa material) {
    BigInteger modulus = material.modulus();
    // With an exponent of 1, a message's padded hash is its own signature.
    if (!modulus.testBit(0)
        || !material.exponent().testBit(0)
        || material.exponent().equals(BigInteger.ONE)) {
      return PreparedKey.DEGENERATE;
    }
    ReadyKey key = library().rsa(material);
    int size = (modulus.bitLength() + 7) / 8;
    return new PreparedKey(
        new Octets(modulus.toByteArray()),
        (algorithm, input, signature) ->
            signature.length == size
                && new BigInteger(1, signature).compareTo(modulus) < 0
                && key.verifies(algorithm, input, signature));
  }
}
