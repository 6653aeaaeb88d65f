package io.didstream.verifier.crypto;

import org.jspecify.annotations.Nullable;

/** Verifies and recovers on secp256k1. A signature is r and s, each in range and at full length. */
interface Secp256k1Library {
  /** The uncompressed form of a point in 33 bytes, or null if it is not on the curve. */
  byte @Nullable [] uncompressed(byte[] compressed);

  /** The key is uncompressed, and on the curve. */
  ReadyKey secp256k1(byte[] key);

  /** The uncompressed key that made this signature with this parity, or null if there is none. */
  byte @Nullable [] recover(byte[] hash, byte[] signature, int parity);
}
