package io.didstream.verifier.issuer.did.methods;

import com.fasterxml.jackson.databind.node.MissingNode;
import io.didstream.model.did.Did;
import io.didstream.model.did.Resolution;
import io.didstream.model.did.ResolutionError;
import io.didstream.model.text.Base58;
import io.didstream.model.text.JsonException;
import io.didstream.verifier.keys.EncodedKeys;
import io.didstream.verifier.keys.Encodings;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.KeyType;
import java.util.Arrays;
import org.bouncycastle.math.ec.rfc7748.X25519Field;
import org.jspecify.annotations.Nullable;

/** did:key: a multicodec key in base 58, or EBSI's JWK behind the codec {@code jwk_jcs-pub}. */
public final class DidKey {
  private static final byte[] JWK_JCS_PUB = {(byte) 0xd1, (byte) 0xd6, 0x03};

  private DidKey() {}

  static Resolution resolve(Did did) throws JsonException {
    return document(did, did.methodSpecificId());
  }

  /** The key behind a multicodec prefix, or null if its kind is not known. */
  static @Nullable EmbeddedKey key(String id) throws JsonException {
    if (!id.startsWith("z")) {
      throw new IllegalArgumentException("not base 58");
    }
    byte[] bytes = Encodings.multibase(id);
    int prefix = JWK_JCS_PUB.length;
    if (bytes.length > prefix && Arrays.equals(bytes, 0, prefix, JWK_JCS_PUB, 0, prefix)) {
      return DidJwk.key(id, Arrays.copyOfRange(bytes, prefix, bytes.length));
    }
    if (EncodedKeys.hasForeignCodec(bytes)) {
      return null;
    }
    KeyMaterial key = EncodedKeys.withCodec(bytes);
    if (key == null) {
      throw new IllegalArgumentException("no key");
    }
    return new EmbeddedKey(id, key, MissingNode.getInstance(), DocumentBuilder.abilitiesOf(key));
  }

  static Resolution document(Did did, String id) throws JsonException {
    EmbeddedKey key = key(id);
    if (key == null) {
      return Resolution.failed(
          ResolutionError.METHOD_NOT_SUPPORTED, "its kind of key is not known here");
    }
    if (!key.jwk().isMissingNode()) {
      return DidJwk.document(did, key);
    }
    DocumentBuilder document = new DocumentBuilder(did, "https://w3id.org/security/multikey/v1");
    document.add(id, "Multikey", key.relationships()).put("publicKeyMultibase", id);
    if (key.material() instanceof KeyMaterial.Point point && point.type() == KeyType.ED25519) {
      String agreeing = "z" + Base58.encode(x25519Of(point.encoded().toArray()));
      document
          .add(agreeing, "Multikey", DocumentBuilder.AGREEING)
          .put("publicKeyMultibase", agreeing);
    }
    return document.build();
  }

  /** RFC 7748, section 4.1: u = (1 + y) / (1 - y), here behind its codec. */
  public static byte[] x25519Of(byte[] ed25519) {
    int[] y = X25519Field.create();
    int[] one = X25519Field.create();
    int[] sum = X25519Field.create();
    int[] difference = X25519Field.create();
    X25519Field.decode255(ed25519, y);
    X25519Field.one(one);
    X25519Field.apm(one, y, sum, difference);
    X25519Field.invVar(difference, difference);
    X25519Field.mul(sum, difference, sum);
    X25519Field.normalize(sum);
    byte[] key = Arrays.copyOf(KeyType.X25519.codecPrefix(), 34);
    X25519Field.encode(sum, key, 2);
    return key;
  }
}
