package io.didstream.verifier.crypto.tables;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Decompresses keys of P-256. Each new {@code did:key} of that curve needs it. */
public final class P256Points {
  private static final int SIZE = 32;
  private static final FieldP256 FIELD = new FieldP256();
  private static final long[] PRIME = Limbs.words(FIELD.prime);
  private static final long[] THREE = FIELD.of(BigInteger.valueOf(3));
  private static final long[] B =
      FIELD.of(
          new BigInteger("5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b", 16));

  private P256Points() {}

  /** SEC 1, section 2.3.4, for 33 bytes. Returns null if they are no point of the curve. */
  public static byte @Nullable [] uncompressed(byte[] compressed) {
    long[] words = Limbs.bigEndianWords(compressed, 1);
    if ((compressed[0] != 2 && compressed[0] != 3) || !Limbs.isBelow(words, PRIME)) {
      return null;
    }
    long[] x = FIELD.of(words);
    long[] square = FIELD.product(x, x);
    Limbs.subtract(square, THREE, square);
    FIELD.multiply(square, x, square);
    Limbs.add(square, B, square); // magnitude 2

    // A square's root is its power (p + 1) / 4 = (((2³² - 1) · 2³² + 1) · 2⁹⁶ + 1) · 2⁹⁴.
    long[] y = FIELD.powerOfOnes(square, 32);
    FIELD.square(y, 32);
    FIELD.multiply(y, square, y);
    FIELD.square(y, 96);
    FIELD.multiply(y, square, y);
    FIELD.square(y, 94);
    if (!FIELD.areEqual(FIELD.product(y, y), square)) {
      return null;
    }
    FIELD.multiply(y, new long[] {1, 0, 0, 0, 0}, y); // Leaves Montgomery's form.
    // The group's order is odd, so y is not 0, and its negative has the other parity.
    Limbs.scale(y, ((FIELD.wordsOf(y)[0] ^ compressed[0]) & 1) == 0 ? 1 : -1);
    long[] ofY = FIELD.wordsOf(y);
    ByteBuffer point = ByteBuffer.allocate(1 + 2 * SIZE).put((byte) 4).put(compressed, 1, SIZE);
    return point.putLong(ofY[3]).putLong(ofY[2]).putLong(ofY[1]).putLong(ofY[0]).array();
  }
}
