package io.didstream.verifier.crypto;

import fr.acinq.secp256k1.Secp256k1;
import fr.acinq.secp256k1.Secp256k1Exception;
import io.didstream.model.text.Sha256;
import org.jspecify.annotations.Nullable;

/** Bitcoin Core's libsecp256k1, through ACINQ's bindings. */
final class Libsecp256k1 implements Secp256k1Library {
  private static final int S = 32;

  /** Throws if the native library does not load. */
  private final Secp256k1 library = Secp256k1.get();

  @Override
  public byte @Nullable [] uncompressed(byte[] compressed) {
    try {
      return library.pubkeyParse(compressed);
    } catch (Secp256k1Exception offTheCurve) {
      return null;
    }
  }

  @Override
  public ReadyKey secp256k1(byte[] key) {
    return (algorithm, input, signature) ->
        library.verify(withLowS(signature), Sha256.of(input), key);
  }

  /** The library takes only the lower of the two values of s, and JOSE allows both. */
  private byte[] withLowS(byte[] signature) {
    boolean surelyLow = (signature[S] & 0xff) < 0x7f;
    return surelyLow ? signature : library.signatureNormalize(signature).getFirst();
  }

  @Override
  public byte @Nullable [] recover(byte[] hash, byte[] signature, int parity) {
    try {
      return library.ecdsaRecover(signature, hash, parity);
    } catch (Secp256k1Exception noSuchKey) {
      return null;
    }
  }

  @Override
  public String toString() {
    return "native libsecp256k1";
  }
}
