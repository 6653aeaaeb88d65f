package io.didstream.verifier.crypto.tables;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * Tests whether an Ed25519 key has the prime order, with three powers in the field where a
 * multiplication by that order costs as much as ten.
 *
 * <p>The curve's group is cyclic, of 8 times the prime order, so the key must be 8 times a point.
 * Its sign does not matter. In Montgomery's form the curve is v² = u(u² + Au + 1), with u = (1 + y)
 * / (1 - y).
 *
 * <ol>
 *   <li>u belongs to twice a point exactly if both u and u² + Au + 1 are squares.
 *   <li>It is then the image of a point P of the curve Y² = X(X - A - 2)(X - A + 2), under the
 *       isogeny whose kernel is (0, 0). With either sign of each root, X = A + 2u + 2√(u² + Au + 1)
 *       and Y = 2X√u.
 *   <li>That curve's points of even order form Z/2 × Z/4. The key is 8 times a point exactly if P,
 *       or P + (0, 0), is 4 times a point.
 *   <li>As 4 divides p - 1, one Tate pairing of order 4 decides this: that with a point T of order
 *       4 for which the pairing of (0, 0) is 1. Twice T is (A + 2, 0), and the tangent at T has the
 *       slope λ = 2 + √(A + 2), with the even root. The pairing is 1 exactly if (Y - λ(X - A - 2))²
 *       / (X - A - 2) is a fourth power.
 * </ol>
 *
 * <p>The code clears the denominators. Where the function has a zero or a pole, the point has a
 * small order and the code gets 0, which it refuses. So it refuses the neutral point too.
 */
public final class Ed25519Subgroup {
  private static final Field25519 FIELD = new Field25519();
  private static final long[] PRIME = Limbs.words(FIELD.prime);
  private static final long A = 486_662;
  private static final long[] ONE = {1, 0, 0, 0, 0};
  private static final long[] TWO = {2, 0, 0, 0, 0};
  private static final long[] A_PLUS_2 = {A + 2, 0, 0, 0, 0};
  private static final long[] A_MINUS_2 = {A - 2, 0, 0, 0, 0};
  private static final long[] SLOPE =
      FIELD.of(
          new BigInteger(
              "9094040566125962849133224048217411091405536248825867518642941381412595940314"));
  private static final long[] ROOT_OF_MINUS_1 =
      FIELD.of(BigInteger.TWO.modPow(FIELD.prime.shiftRight(2), FIELD.prime));

  private Ed25519Subgroup() {}

  /** Whether the 32 bytes are the canonical encoding of a point whose order is the prime. */
  public static boolean hasPrimeOrder(byte[] key) {
    long[] words = Limbs.littleEndianWords(key, 0);
    // Only points of small order have an x of 0, so either sign is canonical for all others.
    words[3] &= Long.MAX_VALUE;
    if (!Limbs.isBelow(words, PRIME)) {
      return false;
    }
    long[] y = FIELD.limbsOf(words);
    long[] ySquared = FIELD.product(y, y);
    // With w = 1 - y, the two roots are r / w and s / w.
    long[] w = difference(ONE, y);
    long[] r = root(difference(ONE, ySquared));
    long[] s = r == null ? null : root(difference(A_PLUS_2, FIELD.product(A_MINUS_2, ySquared)));
    if (r == null || s == null) {
      return false;
    }
    // X = n / w, X - A - 2 = d / w, and Y - λ(X - A - 2) = line / w².
    long[] d = FIELD.product(sum(sum(y, y), s), TWO); // from magnitude 3
    long[] n = sum(d, FIELD.product(A_PLUS_2, w));
    long[] dw = FIELD.product(d, w);
    long[] line = difference(FIELD.product(n, sum(r, r)), FIELD.product(SLOPE, dw));
    // Up to fourth powers, line² w / (w⁴ d) is (line d)² dw.
    long[] value = FIELD.product(line, d);
    FIELD.square(value, value);
    FIELD.multiply(value, dw, value);
    long[] power = powerOfEighth(value);
    FIELD.square(power, power);
    return FIELD.areEqual(FIELD.product(power, value), ONE);
  }

  /** A square root, or null if there is none: RFC 8032, section 5.1.3. */
  private static long @Nullable [] root(long[] a) {
    long[] root = FIELD.product(powerOfEighth(a), a);
    if (!FIELD.areEqual(FIELD.product(root, root), a)) {
      FIELD.multiply(root, ROOT_OF_MINUS_1, root);
    }
    return FIELD.areEqual(FIELD.product(root, root), a) ? root : null;
  }

  /** The power (p - 5) / 8 = (2²⁵⁰ - 1) · 4 + 1. */
  private static long[] powerOfEighth(long[] a) {
    long[] power = FIELD.powerOfOnes(a, 250);
    FIELD.square(power, 2);
    return FIELD.product(power, a);
  }

  private static long[] sum(long[] a, long[] b) {
    long[] sum = Limbs.zero();
    Limbs.add(a, b, sum);
    return sum;
  }

  private static long[] difference(long[] a, long[] b) {
    long[] difference = Limbs.zero();
    Limbs.subtract(a, b, difference);
    return difference;
  }
}
