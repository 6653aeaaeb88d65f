package io.didstream.verifier.crypto.tables;

import java.math.BigInteger;
import org.bouncycastle.math.raw.Mod;
import org.bouncycastle.math.raw.Nat;

/**
 * The integers modulo a prime, as {@link Limbs}.
 *
 * <p>A number is <em>tight</em> if no limb lies more than 2²⁶ outside the range from 0 to 2^width,
 * where the last limb's width is what remains of 256 bits (of 255, with limbs of 51). A sum or
 * difference of m tight numbers has <em>magnitude</em> m. Each field says what magnitude its
 * operands may have, and products are tight. A result may be written over an operand.
 *
 * <p>An element x is held as xR, and multiplying divides by R. R is 2²⁶⁰ where the field uses
 * Montgomery's reduction, and otherwise 1.
 */
abstract class Field {
  final BigInteger prime;
  final BigInteger radix;
  final int bits;
  private final long[] modulus;
  private final long[] radixSquared;
  private final long[] radixCubed;
  private final int[] primeAsInts;

  Field(BigInteger prime, BigInteger radix, int bits) {
    this.prime = prime;
    this.radix = radix;
    this.bits = bits;
    modulus = limbsOf(Limbs.words(prime));
    radixSquared = of(radix);
    radixCubed = of(radix.pow(2));
    primeAsInts = Nat.fromBigInteger(256, prime);
  }

  abstract void multiply(long[] a, long[] b, long[] out);

  abstract void square(long[] a, long[] out);

  /** Squares in place, so many times over. */
  final void square(long[] a, int times) {
    for (int i = 0; i < times; i++) {
      square(a, a);
    }
  }

  final long[] product(long[] a, long[] b) {
    long[] product = Limbs.zero();
    multiply(a, b, product);
    return product;
  }

  /** The power whose exponent is so many ones in binary. */
  final long[] powerOfOnes(long[] a, int ones) {
    if (ones == 1) {
      return a.clone();
    }
    int low = ones % 2 == 0 ? ones / 2 : 1;
    long[] power = powerOfOnes(a, ones - low);
    long[] ofLow = low == 1 ? a : power.clone();
    square(power, low);
    multiply(power, ofLow, power);
    return power;
  }

  /** Converts a constant to a field element. This is slow. */
  final long[] of(BigInteger number) {
    return limbsOf(Limbs.words(number.multiply(radix).mod(prime)));
  }

  /** Converts words to a field element. */
  final long[] of(long[] words) {
    long[] element = limbsOf(words);
    multiply(element, radixSquared, element);
    return element;
  }

  /** Unpacks words without the factor R, so that a product with an element has none either. */
  final long[] limbsOf(long[] words) {
    long[] limbs = Limbs.zero();
    Limbs.unpack(words, 0, bits, limbs);
    return limbs;
  }

  /** Writes the canonical form, which is below the prime. */
  final void store(long[] a, long[] words, int at) {
    long[] reduced = {a[0], a[1], a[2], a[3], a[4]};
    Limbs.reduce(reduced, modulus, bits);
    Limbs.pack(reduced, bits, words, at);
  }

  final long[] wordsOf(long[] a) {
    long[] words = new long[Limbs.WORDS];
    store(a, words, 0);
    return words;
  }

  final boolean isZero(long[] a) {
    long[] words = wordsOf(a);
    return (words[0] | words[1] | words[2] | words[3]) == 0;
  }

  final boolean areEqual(long[] a, long[] b) {
    long[] difference = Limbs.zero();
    Limbs.subtract(a, b, difference);
    return isZero(difference);
  }

  /** The modular inverse. Throws for 0. */
  final long[] inverse(long[] a) {
    long[] words = wordsOf(a);
    int[] ints = new int[2 * Limbs.WORDS];
    for (int i = 0; i < ints.length; i++) {
      ints[i] = (int) (words[i / 2] >>> (Integer.SIZE * (i % 2)));
    }
    int[] inverted = new int[ints.length];
    Mod.checkedModOddInverseVar(primeAsInts, ints, inverted);
    for (int i = 0; i < words.length; i++) {
      words[i] =
          Integer.toUnsignedLong(inverted[2 * i]) | ((long) inverted[2 * i + 1] << Integer.SIZE);
    }
    long[] inverse = limbsOf(words);
    multiply(inverse, radixCubed, inverse);
    return inverse;
  }
}
