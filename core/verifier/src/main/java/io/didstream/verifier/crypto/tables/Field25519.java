package io.didstream.verifier.crypto.tables;

import java.math.BigInteger;

/**
 * Modulo 2²⁵⁵ - 19, in limbs of 51 bits. Overflow from the last limb wraps around to the first,
 * times 19. Operands may have magnitude 3.
 *
 * <p>The largest column is the first, at 77 · 9 · 2¹⁰². Its estimate leaves at most 695 · 2⁵², and
 * 19 h4 adds 428 · 2⁵², so each t stays below 2⁶³, which is 2048 · 2⁵².
 */
final class Field25519 extends Field {
  static final int BITS = 51;
  private static final long MASK = (1L << BITS) - 1;

  Field25519() {
    super(BigInteger.ONE.shiftLeft(255).subtract(BigInteger.valueOf(19)), BigInteger.ONE, BITS);
  }

  private static long estimate(double column) {
    return (long) (column * 0x1p-51);
  }

  @Override
  void multiply(long[] a, long[] b, long[] out) {
    long a4 = a[4];
    long a3 = a[3];
    long a2 = a[2];
    long a1 = a[1];
    long a0 = a[0];
    long b4 = b[4];
    long b3 = b[3];
    long b2 = b[2];
    long b1 = b[1];
    long b0 = b[0];
    long w4 = 19 * b4;
    long w3 = 19 * b3;
    long w2 = 19 * b2;
    long w1 = 19 * b1;
    double x0 = (double) a0;
    double x1 = (double) a1;
    double x2 = (double) a2;
    double x3 = (double) a3;
    double x4 = (double) a4;
    double y0 = (double) b0;
    double y1 = (double) b1;
    double y2 = (double) b2;
    double y3 = (double) b3;
    double y4 = (double) b4;
    double z1 = 19 * y1;
    double z2 = 19 * y2;
    double z3 = 19 * y3;
    double z4 = 19 * y4;

    long h0 = estimate(x0 * y0 + x1 * z4 + x2 * z3 + x3 * z2 + x4 * z1);
    long h1 = estimate(x0 * y1 + x1 * y0 + x2 * z4 + x3 * z3 + x4 * z2);
    long h2 = estimate(x0 * y2 + x1 * y1 + x2 * y0 + x3 * z4 + x4 * z3);
    long h3 = estimate(x0 * y3 + x1 * y2 + x2 * y1 + x3 * y0 + x4 * z4);
    long h4 = estimate(x0 * y4 + x1 * y3 + x2 * y2 + x3 * y1 + x4 * y0);

    long t0 = a0 * b0 + a1 * w4 + a2 * w3 + a3 * w2 + a4 * w1 - (h0 << BITS) + 19 * h4;
    long t1 = a0 * b1 + a1 * b0 + a2 * w4 + a3 * w3 + a4 * w2 - (h1 << BITS) + h0;
    long t2 = a0 * b2 + a1 * b1 + a2 * b0 + a3 * w4 + a4 * w3 - (h2 << BITS) + h1;
    long t3 = a0 * b3 + a1 * b2 + a2 * b1 + a3 * b0 + a4 * w4 - (h3 << BITS) + h2;
    long t4 = a0 * b4 + a1 * b3 + a2 * b2 + a3 * b1 + a4 * b0 - (h4 << BITS) + h3;
    carry(t0, t1, t2, t3, t4, out);
  }

  /** The columns of {@link #multiply}, with equal terms gathered, and so within its bounds. */
  @Override
  void square(long[] a, long[] out) {
    long a4 = a[4];
    long a3 = a[3];
    long a2 = a[2];
    long a1 = a[1];
    long a0 = a[0];
    long twice0 = 2 * a0;
    long twice1 = 2 * a1;
    long w3 = 19 * a3;
    long w4 = 19 * a4;
    long twiceW4 = 2 * w4;
    double x0 = (double) a0;
    double x1 = (double) a1;
    double x2 = (double) a2;
    double x3 = (double) a3;
    double x4 = (double) a4;
    double twiceX0 = 2 * x0;
    double twiceX1 = 2 * x1;
    double z3 = 19 * x3;
    double z4 = 19 * x4;
    double twiceZ4 = 38 * x4;

    long h0 = estimate(x0 * x0 + x1 * twiceZ4 + 2 * x2 * z3);
    long h1 = estimate(twiceX0 * x1 + x2 * twiceZ4 + x3 * z3);
    long h2 = estimate(twiceX0 * x2 + x1 * x1 + x3 * twiceZ4);
    long h3 = estimate(twiceX0 * x3 + twiceX1 * x2 + x4 * z4);
    long h4 = estimate(twiceX0 * x4 + twiceX1 * x3 + x2 * x2);

    long t0 = a0 * a0 + a1 * twiceW4 + 2 * a2 * w3 - (h0 << BITS) + 19 * h4;
    long t1 = twice0 * a1 + a2 * twiceW4 + a3 * w3 - (h1 << BITS) + h0;
    long t2 = twice0 * a2 + a1 * a1 + a3 * twiceW4 - (h2 << BITS) + h1;
    long t3 = twice0 * a3 + twice1 * a2 + a4 * w4 - (h3 << BITS) + h2;
    long t4 = twice0 * a4 + twice1 * a3 + a2 * a2 - (h4 << BITS) + h3;
    carry(t0, t1, t2, t3, t4, out);
  }

  private static void carry(long t0, long t1, long t2, long t3, long t4, long[] out) {
    out[4] = (t4 & MASK) + (t3 >> BITS);
    out[3] = (t3 & MASK) + (t2 >> BITS);
    out[2] = (t2 & MASK) + (t1 >> BITS);
    out[1] = (t1 & MASK) + (t0 >> BITS);
    out[0] = (t0 & MASK) + 19 * (t4 >> BITS);
  }
}
