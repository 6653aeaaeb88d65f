package io.didstream.verifier.format.sdjwt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Format;
import io.didstream.model.verdict.WarningCode;
import io.didstream.verifier.format.jose.Jws;
import io.didstream.verifier.format.jose.JwsReader;
import io.didstream.verifier.format.jose.NestedJws;
import io.didstream.verifier.keys.Digests;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.token.Content;
import io.didstream.verifier.token.KeyBinding;
import io.didstream.verifier.token.Proof;
import io.didstream.verifier.token.TimeClaim;
import io.didstream.verifier.token.Token;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.digests.SHA3Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.jspecify.annotations.Nullable;

/** Puts the disclosures of one SD-JWT into its claims (RFC 9901, section 7.1). */
final class Disclosures {
  private static final String DIGESTS = "_sd";
  private static final String ELEMENT = "...";
  private static final String ALGORITHM = "_sd_alg";

  /** SD-JWT VC, "Registered JWT Claims": a holder must not be able to withhold these. */
  private static final List<String> NEVER_DISCLOSABLE =
      List.of("iss", "nbf", "exp", "cnf", "vct", "vct#integrity", "aka_vcts", "status");

  private static final List<String> OF_A_KEY_BINDING = List.of("iat", "aud", "nonce", "sd_hash");

  private final NestedJws signed;
  private final Limits limits;
  private final Map<String, JsonNode> unused = new HashMap<>();
  private final Set<String> seen = new HashSet<>();
  private final Set<JsonNode> incomplete = Collections.newSetFromMap(new IdentityHashMap<>());

  /** The arrays from which items are withheld, with a missing node in the place of each. */
  private final IdentityHashMap<JsonNode, JsonNode> asSigned = new IdentityHashMap<>();

  Disclosures(NestedJws signed, Limits limits) {
    this.signed = signed;
    this.limits = limits;
  }

  static boolean hasDigests(JsonNode json) {
    if (json.hasNonNull(DIGESTS)
        || json.hasNonNull(ALGORITHM)
        || (json.size() == 1 && json.has(ELEMENT))) {
      return true;
    }
    for (JsonNode part : json) {
      if (part.isContainerNode() && hasDigests(part)) {
        return true;
      }
    }
    return false;
  }

  /** {@code presented} is the text that its {@code sd_hash} must cover. */
  KeyBinding keyBinding(String jwt, String presented) throws Refusal {
    Jws jws = new JwsReader(limits).compact(jwt);
    JsonNode claims = jws.claims();
    Proof proof = jws.signatures().get(0).toProof(null);
    String fault = faultOf(proof, claims, presented);
    return new KeyBinding(
        proof,
        claims,
        TimeClaim.ofJwt("The key binding", claims, List.of("exp", "nbf", "iat")),
        fault == null ? Findings.NONE : new Refusal(Check.HOLDER, ErrorCode.HOLDER_MISMATCH, fault),
        "The key binding was not signed by the key in cnf");
  }

  private @Nullable String faultOf(Proof binding, JsonNode claims, String presented)
      throws Refusal {
    List<String> missing = new ArrayList<>(OF_A_KEY_BINDING);
    missing.removeIf(claims::hasNonNull);
    if (!missing.isEmpty()) {
      return "The key binding has no " + String.join(" and no ", missing);
    }
    if (!binding.typ().equals(KeyBinding.TYP)) {
      return "The key binding's typ is not " + KeyBinding.TYP;
    }
    return digest(presented).equals(Json.text(claims, "sd_hash"))
        ? null
        : "The key binding was made for other disclosures, or for another token";
  }

  Token toToken(List<String> disclosures, @Nullable KeyBinding binding) throws Refusal {
    Jws jws = signed.innermost();
    if (jws.claimsText() == null || signed.hasHeader("cap")) {
      throw Refusal.malformed(
          "An SD-JWT's payload must be a JSON object, signed under no capability");
    }
    for (String disclosure : disclosures) {
      JsonNode content =
          limits.parse(
              requireNonNullElse(Text.utf8(JwsReader.decode(disclosure, "disclosure")), "?"),
              "A disclosure");
      if (unused.put(digest(disclosure), content) != null) {
        throw invalid("A disclosure is given twice");
      }
    }
    ObjectNode claims = (ObjectNode) filled(jws.claims(), limits.of(Bound.NESTING));
    if (!unused.isEmpty()) {
      throw invalid("A disclosure is not one that the issuer made, or lacks the one around it");
    }
    Findings found = Findings.NONE;
    for (String name : claims.hasNonNull("vct") ? NEVER_DISCLOSABLE : List.<String>of()) {
      if (claims.has(name) && !jws.claims().has(name)) {
        found =
            found.and(
                Findings.warning(
                    WarningCode.NONCONFORMING,
                    "The issuer lets the holder withhold " + name + ", which SD-JWT VC forbids"));
      }
    }
    for (JsonNode part : List.of(claims, claims.path("vc"), claims.path("vp"))) {
      if (withholdsAnEntry(part.path("status"), "status_list")
          || withholdsAnEntry(part.path("credentialStatus"), "statusListIndex")
          || Json.list(part, "credentialStatus").stream()
              .anyMatch(
                  entry ->
                      Json.holds(entry, "type", "BitstringStatusListEntry")
                          && withholdsAnEntry(entry, "statusSize"))) {
        throw new Refusal(
            ErrorCode.STATUS_UNAVAILABLE, "The token has a status, but withholds where it stands");
      }
    }
    return signed
        .toToken(
            Content.of(
                claims.<ObjectNode>without(ALGORITHM),
                array -> asSigned.getOrDefault(array, array)),
            Format.SD_JWT,
            null,
            binding)
        .with(found);
  }

  private boolean withholdsAnEntry(JsonNode status, String needed) {
    return (incomplete.contains(status) && !status.hasNonNull(needed))
        || (status.isArray()
            && status.valueStream().anyMatch(item -> withholdsAnEntry(item, needed)));
  }

  private JsonNode filled(JsonNode json, int depthLeft) throws Refusal {
    if (!json.isContainerNode()) {
      return json;
    }
    if (depthLeft == 0) {
      throw limits.pastLimit(
          Bound.NESTING,
          "With its disclosures, the payload nests more than "
              + limits.of(Bound.NESTING)
              + " deep");
    }
    return json.isArray() ? filledArray(json, depthLeft) : filledObject(json, depthLeft);
  }

  private JsonNode filledArray(JsonNode json, int depthLeft) throws Refusal {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    ArrayNode withGaps = JsonNodeFactory.instance.arrayNode();
    for (JsonNode item : json) {
      boolean hidden = item.size() == 1 && item.has(ELEMENT);
      JsonNode disclosure = hidden ? take(item.path(ELEMENT), 2) : null;
      if (!hidden || disclosure != null) {
        array.add(filled(disclosure == null ? item : disclosure.path(1), depthLeft - 1));
        withGaps.add(array.get(array.size() - 1));
      } else {
        incomplete.add(array);
        asSigned.put(array, withGaps.add(MissingNode.getInstance()));
      }
    }
    return array;
  }

  private JsonNode filledObject(JsonNode json, int depthLeft) throws Refusal {
    ObjectNode object = Json.object();
    for (Map.Entry<String, JsonNode> member : json.properties()) {
      if (!member.getKey().equals(DIGESTS)) {
        object.set(member.getKey(), filled(member.getValue(), depthLeft - 1));
      }
    }
    for (JsonNode digest : Json.list(json, DIGESTS)) {
      JsonNode disclosure = take(digest, 3);
      if (disclosure != null) {
        String name = disclosure.path(1).textValue();
        if (name == null || name.equals(DIGESTS) || name.equals(ELEMENT) || object.has(name)) {
          throw invalid("A disclosure would overwrite a claim, or has a name that is not allowed");
        }
        object.set(name, filled(disclosure.path(2), depthLeft - 1));
      } else {
        incomplete.add(object);
      }
    }
    return object;
  }

  /** The disclosure of a digest, or null for one that is withheld or a decoy. */
  private @Nullable JsonNode take(JsonNode digest, int size) throws Refusal {
    if (!digest.isTextual() || !seen.add(digest.asText())) {
      throw invalid("A digest is in the payload twice, or is no string");
    }
    JsonNode disclosure = unused.remove(digest.asText());
    if (disclosure != null && (!disclosure.isArray() || disclosure.size() != size)) {
      throw invalid("A disclosure is not the array of two or three items that its digest needs");
    }
    return disclosure;
  }

  private String digest(String text) throws Refusal {
    byte[] bytes = text.getBytes(UTF_8);
    String algorithm = signed.innermost().claims().path(ALGORITHM).asText("sha-256");
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(
            switch (algorithm.toLowerCase(Locale.ROOT)) {
              case "sha-256" -> Sha256.of(bytes);
              case "sha-384" -> Digests.of(new SHA384Digest(), bytes);
              case "sha-512" -> Digests.of(new SHA512Digest(), bytes);
              case "sha3-256" -> Digests.of(new SHA3Digest(256), bytes);
              case "sha3-384" -> Digests.of(new SHA3Digest(384), bytes);
              case "sha3-512" -> Digests.of(new SHA3Digest(512), bytes);
              default ->
                  throw new Refusal(
                      ErrorCode.UNSUPPORTED,
                      "The _sd_alg "
                          + Text.clip(algorithm)
                          + " is not sha-256, sha-384, sha-512, sha3-256, sha3-384 or sha3-512");
            });
  }

  private static Refusal invalid(String message) {
    return new Refusal(ErrorCode.INVALID_DISCLOSURE, message);
  }
}
