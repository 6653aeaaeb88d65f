package io.didstream.verifier.issuer.did.methods;

import static java.util.Objects.requireNonNull;

import io.didstream.model.did.Did;
import io.didstream.model.did.Resolution;
import io.didstream.model.did.ResolutionError;
import io.didstream.model.text.JsonException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The table of methods that are computed in place. No record can speak for one of their DIDs. */
public final class ComputedMethods {
  /** Makes a document, or throws {@link IllegalArgumentException} if the DID holds no key. */
  private interface DidMethod {
    Resolution resolve(Did did) throws JsonException;
  }

  private static final Map<String, DidMethod> METHODS =
      Map.of(
          "key",
          DidKey::resolve,
          "jwk",
          DidJwk::resolve,
          "pkh",
          DidPkh::resolve,
          "peer",
          DidPeer::resolve);

  private ComputedMethods() {}

  public static boolean covers(Did did) {
    return METHODS.containsKey(did.method())
        && (!did.method().equals("peer") || DidPeer.holdsDocument(did));
  }

  /** Whether any fragment of this DID means its one signing key. */
  public static boolean hasOneKey(Did did) {
    return did.method().equals("key")
        || did.method().equals("jwk")
        || did.toString().startsWith("did:peer:0");
  }

  /** The key of a sound {@code did:key} or {@code did:jwk}; null for any other DID. */
  public static @Nullable EmbeddedKey keyOf(Did did) {
    try {
      return switch (did.method()) {
        case "key" -> DidKey.key(did.methodSpecificId());
        case "jwk" -> DidJwk.keyOf(did);
        default -> null;
      };
    } catch (IllegalArgumentException | JsonException e) {
      return null;
    }
  }

  /** The resolution of a DID that this table covers. */
  public static Resolution resolve(Did did) {
    try {
      return requireNonNull(METHODS.get(did.method())).resolve(did);
    } catch (IllegalArgumentException | JsonException e) {
      return Resolution.failed(
          ResolutionError.INVALID_DID,
          "it does not hold a public key or account as did:" + did.method() + " writes one");
    }
  }
}
