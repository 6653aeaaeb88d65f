package io.didstream.verifier.keys;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.didstream.model.did.VerificationMethod;
import io.didstream.model.text.Base58;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.Text;
import io.didstream.verifier.keys.KeyMaterial.Unusable;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the key material of a verification method. A fault spoils that method alone. */
public final class KeyReader {
  private static final Pattern HEX_KEY = Pattern.compile("(0x)?\\p{XDigit}{64,}");

  /** An Ethereum address, bare or in CAIP-10. No key is that short in any encoding. */
  private static final Pattern ADDRESS =
      Pattern.compile("(eip155:\\d+:)?(0x)?\\p{XDigit}{40}(@eip155:\\d+)?");

  private static final int JWK_DEPTH = 4;

  private KeyReader() {}

  public static KeyMaterial read(VerificationMethod method) {
    KeyType type =
        method.types().stream()
            .map(KeyType::ofMethodType)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    List<String> names = method.materialNames();
    if (names.isEmpty()) {
      return type == null
          ? new KeyMaterial.Foreign()
          : Unusable.broken(type, "has no key material");
    }
    if (names.size() > 1) {
      return Unusable.broken(
          null, "has two kinds of key material, " + Text.clip(String.join(" and ", names)));
    }
    String name = names.get(0);
    try {
      return read(name, requireNonNull(method.property(name)), type);
    } catch (IllegalArgumentException | JsonException e) {
      boolean foreign = type == null && method.types().stream().anyMatch(t -> t.startsWith("Bls"));
      return foreign
          ? new KeyMaterial.Foreign()
          : Unusable.broken(
              type != null
                  ? type
                  : KeyType.ofMethodType(requireNonNullElse(jwkMember(method, "crv"), "")),
              "has an unreadable " + Text.clip(name));
    }
  }

  /**
   * Whether the method's JWK says that it is not for signatures (RFC 7517, sections 4.2 to 4.4).
   */
  public static boolean isForEncryption(VerificationMethod method) {
    return isForEncryption(jwkOf(method));
  }

  public static boolean isForEncryption(JsonNode jwk) {
    return "enc".equals(Json.text(jwk, "use"))
        || (!Json.list(jwk, "key_ops").isEmpty()
            && !Json.holds(jwk, "key_ops", "verify")
            && !Json.holds(jwk, "key_ops", "sign"))
        || (jwk.hasNonNull("alg") && !"".equals(Json.text(jwk, "alg")) && algorithmOf(jwk) == null);
  }

  /** The one algorithm that the method's JWK is for, if it names one. */
  public static @Nullable Algorithm algorithmOf(VerificationMethod method) {
    return algorithmOf(jwkOf(method));
  }

  public static @Nullable Algorithm algorithmOf(JsonNode jwk) {
    return Algorithm.named(jwk.path("alg").asText());
  }

  /** A member of the method's JWK, if it has one. */
  public static @Nullable String jwkMember(VerificationMethod method, String name) {
    return Json.text(jwkOf(method), name);
  }

  private static JsonNode jwkOf(VerificationMethod method) {
    JsonNode jwk = method.property("publicKeyJwk");
    try {
      return jwk == null ? MissingNode.getInstance() : jwk(jwk);
    } catch (JsonException e) {
      return MissingNode.getInstance();
    }
  }

  private static JsonNode jwk(JsonNode value) throws JsonException {
    return value.isTextual() ? Json.parse(value.asText(), JWK_DEPTH) : value;
  }

  private static KeyMaterial read(String name, JsonNode value, @Nullable KeyType type)
      throws JsonException {
    String text = Text.trim(value.asText());
    if (name.startsWith("publicKey") && ADDRESS.matcher(text).matches()) {
      return Unusable.broken(
          type,
          "has an account's address in "
              + Text.clip(name)
              + ", where a public key belongs; put it in blockchainAccountId");
    }
    return switch (name) {
      case "publicKeyJwk" -> Jwks.read(jwk(value));
      case "publicKeyMultibase" -> EncodedKeys.read(Encodings.multibase(text), type);
      // Some resolvers write hex here. No key in base 58 is that long with only those digits.
      case "publicKeyBase58" ->
          EncodedKeys.read(
              HEX_KEY.matcher(text).matches() ? Encodings.hex(text) : Base58.decode(text), type);
      case "publicKeyBase64", "publicKeyBase64url" ->
          EncodedKeys.read(Encodings.base64(text), type);
      case "publicKeyHex", "publicKey" -> EncodedKeys.read(Encodings.hex(text), type);
      case "publicKeyPem" -> DerKeys.pem(text);
      case "blockchainAccountId" -> Accounts.read(text);
      case "ethereumAddress" -> Accounts.ethereum(text);
      default -> new KeyMaterial.Foreign();
    };
  }
}
