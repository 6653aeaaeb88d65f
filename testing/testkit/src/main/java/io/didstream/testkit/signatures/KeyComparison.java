package io.didstream.testkit.signatures;

import static io.didstream.testkit.signatures.Edwards.ORDER;
import static io.didstream.testkit.signatures.Edwards.P;
import static io.didstream.testkit.signatures.Edwards.littleEndian;

import io.didstream.testkit.signatures.Comparison.Disagreement;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.util.BigIntegers;

/**
 * One round of seeded public keys, put to several decoders. A decoder gives a sound key's bytes,
 * uncompressed for ECDSA, and no bytes for any other. BouncyCastle says what is right, and where a
 * key's making says so too, the two must agree.
 */
public final class KeyComparison {
  private static final byte[] REFUSED = {};
  private static final int STEPS = 40;

  private final Map<String, UnaryOperator<byte[]>> decoders;
  private final Dice dice;
  private final List<Disagreement> disagreements = new ArrayList<>();
  private int inputs;
  private int valid;

  private KeyComparison(long seed, Map<String, UnaryOperator<byte[]>> decoders) {
    this.decoders = decoders;
    dice = new Dice(seed);
  }

  /** The algorithm is EdDSA, ES256 or ES256K. */
  public static Comparison of(
      String algorithm, long seed, Map<String, UnaryOperator<byte[]>> decoders) {
    KeyComparison round = new KeyComparison(seed, decoders);
    switch (algorithm) {
      case "EdDSA" -> round.edwards();
      case "ES256" -> round.compressed(CustomNamedCurves.getByName("secp256r1"));
      case "ES256K" -> round.compressed(CustomNamedCurves.getByName("secp256k1"));
      default -> throw new IllegalArgumentException(algorithm);
    }
    return new Comparison(round.inputs, round.valid, round.disagreements);
  }

  private void edwards() {
    // The first step is the neutral point, whose cosets are all the points of small order.
    Edwards point = Edwards.IDENTITY;
    Edwards stride = Edwards.BASE.times(dice.uniform(ORDER));
    for (int step = 0; step < STEPS; step++, point = point.plus(stride)) {
      Edwards shifted = point;
      for (int part = 0; part < 8; part++, shifted = shifted.plus(Edwards.OF_ORDER_8)) {
        String kind = (step == 0 ? "small order " : "prime order plus ") + part + "/8";
        made(kind, shifted.encoded(), step > 0 && part == 0);
        made(kind + ", other sign", otherSign(shifted.encoded()), step > 0 && part == 0);
      }
      for (BigInteger y : List.of(dice.awkward(P), dice.runs(256), dice.uniform(P))) {
        eitherSign("any y", y);
      }
    }
    // Every y that is not canonical, and the 19 that they stand for.
    for (int y = 0; y < 19; y++) {
      byte[] misspelt = littleEndian(P.add(BigInteger.valueOf(y)));
      made("not canonical", misspelt, false);
      made("not canonical", otherSign(misspelt), false);
      eitherSign("small y", BigInteger.valueOf(y));
    }
  }

  private void made(String kind, byte[] key, boolean sound) {
    if (Ed25519.validatePublicKeyFull(key, 0) != sound) {
      disagreements.add(new Disagreement("BouncyCastle", kind, HexFormat.of().formatHex(key)));
    }
    compare(kind, key, sound ? key : REFUSED);
  }

  private void eitherSign(String kind, BigInteger y) {
    for (byte[] key : List.of(littleEndian(y), otherSign(littleEndian(y)))) {
      compare(kind, key, Ed25519.validatePublicKeyFull(key, 0) ? key : REFUSED);
    }
  }

  private static byte[] otherSign(byte[] key) {
    byte[] other = key.clone();
    other[31] ^= (byte) 0x80;
    return other;
  }

  private void compressed(X9ECParameters curve) {
    BigInteger p = curve.getCurve().getField().getCharacteristic();
    // Awkward once it is in Montgomery's form.
    BigInteger overRadix = BigInteger.ONE.shiftLeft(260).modInverse(p);
    for (int step = 0; step < STEPS; step++) {
      for (BigInteger x :
          List.of(
              dice.uniform(p),
              dice.uniform(p),
              dice.awkward(p),
              dice.awkward(p).multiply(overRadix).mod(p),
              dice.runs(256),
              dice.edge(curve.getN(), p),
              BigInteger.valueOf(step),
              p.add(BigInteger.valueOf(step)))) {
        for (int prefix : new int[] {2, 3}) {
          byte[] key = BigIntegers.asUnsignedByteArray(33, x);
          key[0] = (byte) prefix;
          compare("compressed", key, uncompressed(curve, key));
        }
      }
    }
  }

  private static byte[] uncompressed(X9ECParameters curve, byte[] key) {
    try {
      return curve.getCurve().decodePoint(key).getEncoded(false);
    } catch (IllegalArgumentException offTheCurve) {
      return REFUSED;
    }
  }

  private void compare(String kind, byte[] key, byte[] expected) {
    inputs++;
    valid += expected.length > 0 ? 1 : 0;
    decoders.forEach(
        (name, decoder) -> {
          if (!Arrays.equals(decoder.apply(key), expected)) {
            disagreements.add(new Disagreement(name, kind, HexFormat.of().formatHex(key)));
          }
        });
  }
}
