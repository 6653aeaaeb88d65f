package io.didstream.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.bouncycastle.util.Arrays.concatenate;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.nimbusds.jose.util.Base64URL;
import fr.acinq.secp256k1.Secp256k1;
import io.didstream.model.text.Base58;
import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.signer.JwsSigner;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A key that is cheap enough to make for every token, and that the native library can check. */
final class TrafficKey implements JwsSigner {
  private static final String ES256 = "SHA256withECDSAinP1363Format";
  private static final Provider CORRETTO = corretto();
  private static final ThreadLocal<Signature> ED25519_ENGINE = engine("Ed25519");
  private static final ThreadLocal<Signature> ES256_ENGINE = engine(ES256);

  private final String algorithm;

  /** For ECDSA, uncompressed. */
  private final byte[] point;

  private final UnaryOperator<byte[]> signer;
  private @Nullable PublicKey ready;

  TrafficKey(String algorithm) {
    this.algorithm = algorithm;
    if (algorithm.equals("ES256K")) {
      byte[] secret = new byte[32];
      ThreadLocalRandom.current().nextBytes(secret);
      point = Secp256k1.get().pubkeyCreate(secret);
      signer = input -> Secp256k1.get().sign(Sha256.of(input), secret);
      return;
    }
    KeyPair pair =
        unchecked(
            () -> {
              KeyPairGenerator generator = KeyPairGenerator.getInstance(kind(), CORRETTO);
              if (!isEdwards()) {
                generator.initialize(256);
              }
              return generator.generateKeyPair();
            });
    byte[] info = pair.getPublic().getEncoded();
    point = Arrays.copyOfRange(info, info.length - (isEdwards() ? 32 : 65), info.length);
    signer =
        input ->
            unchecked(
                () -> {
                  Signature engine = engine();
                  engine.initSign(pair.getPrivate());
                  engine.update(input);
                  return engine.sign();
                });
  }

  @Override
  public String algorithm() {
    return algorithm;
  }

  @Override
  public byte[] sign(byte[] input) {
    return signer.apply(input);
  }

  /** Its {@code publicKeyMultibase}, in which an ECDSA point is compressed. */
  String multikey() {
    if (isEdwards()) {
      return "z" + Base58.encode(concatenate(HexFormat.of().parseHex("ed01"), point));
    }
    byte[] compressed = Arrays.copyOf(point, 33);
    compressed[0] = (byte) (2 + (point[64] & 1));
    byte[] codec = HexFormat.of().parseHex(algorithm.equals("ES256") ? "8024" : "e701");
    return "z" + Base58.encode(concatenate(codec, compressed));
  }

  ObjectNode jwk() {
    return isEdwards()
        ? Json.object().put("kty", "OKP").put("crv", "Ed25519").put("x", coordinate(0))
        : Json.object()
            .put("kty", "EC")
            .put("crv", algorithm.equals("ES256") ? "P-256" : "secp256k1")
            .put("x", coordinate(1))
            .put("y", coordinate(33));
  }

  private String coordinate(int at) {
    return Base64URL.encode(Arrays.copyOfRange(point, at, at + 32)).toString();
  }

  /** The native library's check of a compact JWS, with the key and the bytes made ready now. */
  Callable<Boolean> nativeCheck(String jws) throws GeneralSecurityException {
    int dot = jws.lastIndexOf('.');
    byte[] input = jws.substring(0, dot).getBytes(US_ASCII);
    byte[] signature = Base64.getUrlDecoder().decode(jws.substring(dot + 1));
    if (algorithm.equals("ES256K")) {
      return () -> Secp256k1.get().verify(signature, Sha256.of(input), point);
    }
    if (ready == null) {
      String info =
          isEdwards()
              ? "302a300506032b6570032100"
              : "3059301306072a8648ce3d020106082a8648ce3d030107034200";
      ready =
          KeyFactory.getInstance(kind(), CORRETTO)
              .generatePublic(
                  new X509EncodedKeySpec(concatenate(HexFormat.of().parseHex(info), point)));
    }
    PublicKey key = ready;
    Signature engine = engine();
    return () -> {
      engine.initVerify(key);
      engine.update(input);
      return engine.verify(signature);
    };
  }

  private boolean isEdwards() {
    return algorithm.equals("EdDSA");
  }

  private String kind() {
    return isEdwards() ? "Ed25519" : "EC";
  }

  private Signature engine() {
    return (isEdwards() ? ED25519_ENGINE : ES256_ENGINE).get();
  }

  private static ThreadLocal<Signature> engine(String name) {
    return ThreadLocal.withInitial(() -> unchecked(() -> Signature.getInstance(name, CORRETTO)));
  }

  private static Provider corretto() {
    System.setProperty("com.amazon.corretto.crypto.provider.registerEdKeyFactory", "true");
    return new AmazonCorrettoCryptoProvider();
  }

  private static <T> T unchecked(Callable<T> work) {
    try {
      return work.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
