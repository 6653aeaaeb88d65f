package io.didstream.model.text;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Base 58 in Bitcoin's alphabet. */
public final class Base58 {
  private static final String ALPHABET =
      "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
  private static final BigInteger BASE = BigInteger.valueOf(58);

  /** Decoding costs more than linear time. This fits a 16,384-bit RSA key written as a JWK. */
  private static final int MAX_LENGTH = 4096;

  private static final int SHORT_LENGTH = 100;
  private static final int DIGITS_IN_AN_INT = 5;
  private static final int[] DIGITS = IntStream.range(0, 128).map(ALPHABET::indexOf).toArray();

  private Base58() {}

  /** The bytes, or {@link IllegalArgumentException} if the text is not base 58. */
  public static byte[] decode(String text) {
    return decode(text, MAX_LENGTH);
  }

  /** The same for a text that is longer than any key. */
  public static byte[] decode(String text, int maxLength) {
    if (text.length() > maxLength) {
      throw new IllegalArgumentException("too long for a key");
    }
    BigInteger value = number(text, 0, text.length(), new HashMap<>());
    int zeros = 0;
    while (zeros < text.length() && text.charAt(zeros) == '1') {
      zeros++;
    }
    int length = (value.bitLength() + 7) / 8;
    byte[] signed = value.toByteArray();
    byte[] bytes = new byte[zeros + length];
    System.arraycopy(signed, signed.length - length, bytes, zeros, length);
    return bytes;
  }

  /** Divide and conquer, since BigInteger multiplies long numbers in less than quadratic time. */
  private static BigInteger number(String text, int from, int to, Map<Integer, BigInteger> powers) {
    if (to - from <= SHORT_LENGTH) {
      return shortNumber(text, from, to);
    }
    int low = (to - from) / 2;
    return number(text, from, to - low, powers)
        .multiply(powers.computeIfAbsent(low, BASE::pow))
        .add(number(text, to - low, to, powers));
  }

  /** Horner's rule on words of 32 bits, the lowest first. Five digits always fit one more word. */
  private static BigInteger shortNumber(String text, int from, int to) {
    int[] words = new int[(to - from) / DIGITS_IN_AN_INT + 1];
    int used = 0;
    for (int start = from; start < to; start += DIGITS_IN_AN_INT) {
      long carry = 0;
      long factor = 1;
      for (int i = start; i < Math.min(to, start + DIGITS_IN_AN_INT); i++) {
        char c = text.charAt(i);
        if (c >= DIGITS.length || DIGITS[c] < 0) {
          throw new IllegalArgumentException("not base 58");
        }
        carry = carry * 58 + DIGITS[c];
        factor *= 58;
      }
      used++;
      for (int i = 0; i < used; i++) {
        carry += Integer.toUnsignedLong(words[i]) * factor;
        words[i] = (int) carry;
        carry >>>= Integer.SIZE;
      }
    }
    ByteBuffer bytes = ByteBuffer.allocate(used * Integer.BYTES);
    while (used > 0) {
      bytes.putInt(words[--used]);
    }
    return new BigInteger(1, bytes.array());
  }

  /** The bytes as text. */
  public static String encode(byte[] bytes) {
    StringBuilder reversed = new StringBuilder();
    for (BigInteger rest = new BigInteger(1, bytes); rest.signum() > 0; ) {
      BigInteger[] divided = rest.divideAndRemainder(BASE);
      reversed.append(ALPHABET.charAt(divided[1].intValue()));
      rest = divided[0];
    }
    for (int i = 0; i < bytes.length && bytes[i] == 0; i++) {
      reversed.append('1');
    }
    return reversed.reverse().toString();
  }
}
