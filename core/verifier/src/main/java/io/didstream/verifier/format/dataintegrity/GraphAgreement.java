package io.didstream.verifier.format.dataintegrity;

import static io.didstream.verifier.format.dataintegrity.PlainJsonLd.invalid;
import static io.didstream.verifier.format.dataintegrity.PlainJsonLd.unsupported;

import com.apicatalog.jsonld.lang.LanguageTag;
import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.token.Ids;
import jakarta.json.JsonArray;
import jakarta.json.JsonObject;
import jakarta.json.JsonString;
import jakarta.json.JsonValue;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks that the members on which a verdict rests are, in the JSON, just what they are in the
 * graph.
 */
final class GraphAgreement {
  private static final String ID = "@id";
  static final String RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

  /** With these, a type or a list could be written as plain members. */
  private static final Set<String> OF_RDF = Set.of(RDF + "type", RDF + "first", RDF + "rest");

  /** The dates, statuses, keys and challenges that are read by name, whatever their vocabulary. */
  static final Set<String> CHECKED =
      Set.of(
          ("status credentialStatus cnf iss sub exp nbf iat validFrom validUntil issuanceDate"
                  + " expirationDate expires challenge domain previousProof")
              .split(" "));

  /** Of those, the ones that count only in a proof. */
  private static final Set<String> IN_A_PROOF =
      Set.of("expires", "challenge", "domain", "previousProof");

  /** Types that change how a document is verified. */
  private static final Pattern DECIDES_THE_KIND =
      Pattern.compile("VerifiablePresentation|Enveloped.*|.*(Status|Revocation)List\\d*Credential");

  private static final Pattern LANGUAGE = Pattern.compile("[A-Za-z0-9-]+");

  private static final String OWN_ID_AGAIN =
      "its own id on another object, with a type, date, status or issuer";
  private static final String BARE_CREDENTIAL =
      "It holds a credential that is no object with a type, and so is not signed; envelop a JWT";

  private static final String TYPE = "@type";
  private static final String CREDENTIALS = "https://www.w3.org/2018/credentials#";
  private static final String SECURITY = "https://w3id.org/security#";
  private static final String IANA = "https://www.iana.org/assignments/";

  /** Members by their IRIs. */
  static final Map<String, String> OF_DOCUMENT =
      table(
          Map.of(
              CREDENTIALS,
              "issuer holder credentialSubject issuanceDate expirationDate validFrom validUntil"
                  + " credentialStatus credentialSchema verifiableCredential",
              IANA + "jwt#",
              "exp nbf iat cnf",
              IANA + "jose#",
              "iss sub"));

  static final Map<String, String> OF_PROOF =
      Map.of(
          SECURITY + "expiration",
          "expires",
          SECURITY + "challenge",
          "challenge",
          SECURITY + "domain",
          "domain",
          SECURITY + "previousProof",
          "previousProof",
          SECURITY + "verificationMethod",
          "verificationMethod");

  private final Map<String, String> guarded;
  private final Set<String> sealedIds = new HashSet<>();
  private final Set<JsonObject> ownPlaces = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<JsonObject> ownSubjects = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<String> prefixedNames;
  private final Contexts contexts;
  private final String rootPath;
  private @Nullable String rootId;

  private GraphAgreement(
      Map<String, String> guarded, Set<String> prefixedNames, Contexts contexts, String rootPath) {
    this.contexts = contexts;
    this.guarded = guarded;
    this.prefixedNames = prefixedNames;
    this.rootPath = rootPath;
  }

  private static Map<String, String> table(Map<String, String> namesByNamespace) {
    Map<String, String> table = new HashMap<>();
    namesByNamespace.forEach(
        (namespace, names) ->
            Arrays.stream(names.split(" ")).forEach(name -> table.put(namespace + name, name)));
    return table;
  }

  static void check(
      JsonNode json,
      JsonObject expanded,
      Map<String, String> guarded,
      Set<String> prefixedNames,
      Contexts contexts,
      String path)
      throws Refusal {
    GraphAgreement agreement = new GraphAgreement(guarded, prefixedNames, contexts, path);
    agreement.compareRoot(json, expanded);
    requireIris(expanded, path);
    agreement.requireNothingElsewhere(expanded, path);
  }

  /** A signer drops each statement with a relative IRI or a bad language, or refuses to sign. */
  private static void requireIris(JsonValue value, String path) throws Refusal {
    if (value instanceof JsonArray array) {
      for (JsonValue item : array) {
        requireIris(item, path);
      }
    } else if (value instanceof JsonObject node && node.containsKey("@value")) {
      String language = node.getString("@language", "en");
      if (!LANGUAGE.matcher(language).matches() || !LanguageTag.isWellFormed(language)) {
        throw invalid("It has a language that is no BCP 47 tag, and so is not signed", path);
      }
    } else if (value instanceof JsonObject node) {
      String id = node.getString(ID, "");
      if (node.containsKey(ID) && (id.isEmpty() || RdfCanonicalizer.endsATerm(id))) {
        throw invalid(
            "It has an id that is no URI: a keyword, or text with a control character, a quote, \\,"
                + " < or >",
            path);
      }
      if (node.containsKey(ID) && !isIri(id)) {
        throw new Refusal(
                ErrorCode.INVALID_SIGNATURE,
                "The document has an id that is no URI, so no signature covers what it says of"
                    + " that")
            .at(node.size() == 1 ? path : MemberPaths.join(path, "id"));
      }
      for (JsonValue type : values(node, TYPE)) {
        if (!(type instanceof JsonString iri && isIri(iri.getString()))) {
          throw invalid(
              "It has a type that no context defines, and so no signature covers",
              MemberPaths.join(path, "type"));
        }
      }
      for (Map.Entry<String, JsonValue> member : node.entrySet()) {
        requireIris(member.getValue(), pathOf(path, member.getKey()));
      }
    }
  }

  private static boolean isIri(String id) {
    return (id.startsWith("_:") || PlainJsonLd.IRI.matcher(id).matches())
        && !RdfCanonicalizer.endsATerm(id);
  }

  /** Expansion loses a member's name, but nearly every term is the end of its IRI. */
  private static String pathOf(String path, String key) {
    return key.startsWith("@") ? path : MemberPaths.join(path, lastSegment(key));
  }

  static String lastSegment(String iri) {
    return iri.substring(
        1 + Math.max(iri.lastIndexOf('#'), Math.max(iri.lastIndexOf('/'), iri.lastIndexOf(':'))));
  }

  private void compareRoot(JsonNode json, JsonObject root) throws Refusal {
    rootId = root.getString(ID, null);
    ownPlaces.add(root);
    requireAgreement(Objects.equals(rootId, Json.text(json, "id")), "id");
    // The graph knows no array in an array, but those who read the JSON would pass over one.
    for (Map.Entry<String, JsonNode> member : json.properties()) {
      require(
          !member.getValue().isArray()
              || member.getValue().valueStream().noneMatch(JsonNode::isArray),
          "a list in a list",
          MemberPaths.join(rootPath, member.getKey()));
    }
    List<JsonNode> types = Json.list(json, "type");
    List<JsonValue> iris = values(root, TYPE);
    requireAgreement(types.size() == iris.size(), "type");
    for (int i = 0; i < types.size(); i++) {
      String name = types.get(i).asText();
      require(
          name.equals(((JsonString) iris.get(i)).getString()) || !name.matches("(?s).*[:/#].*"),
          "a type of its own that is written with a prefix",
          MemberPaths.join(rootPath, "type"));
    }
    for (Map.Entry<String, String> member : guarded.entrySet()) {
      List<JsonNode> written = Json.list(json, member.getValue());
      List<JsonValue> signed = signedAs(root, member.getKey());
      // Outside the context of VC 2.0, a JWT's claim has whatever IRI its vocabulary gives it.
      if (signed.isEmpty() && member.getKey().startsWith(IANA)) {
        continue;
      }
      requireAgreement(
          written.size() == signed.size() && countOf(json, member.getValue()) == signed.size(),
          member.getValue());
      for (int i = 0; i < written.size(); i++) {
        compare(member.getValue(), written.get(i), signed.get(i).asJsonObject());
      }
    }
    for (String iri : root.keySet()) {
      List<String> names = checkedNamesOf(iri);
      require(
          names.isEmpty()
              || names.stream().anyMatch(name -> countOf(json, name) >= values(root, iri).size()),
          "a date, status or key under another name than the one that is checked",
          pathOf(rootPath, iri));
    }
  }

  /** A null gives no statement, so it cannot stand in for a value that was moved. */
  private static long countOf(JsonNode json, String name) {
    long count = 0;
    for (JsonNode value : Json.list(json, name)) {
      count += value.isNull() ? 0 : 1;
    }
    return count;
  }

  /**
   * The names of a date, status or key under which an IRI may have been issued. Only a supplied
   * context can give one of them any IRI, or let a holder nest it.
   */
  private List<String> checkedNamesOf(String iri) {
    if (!contexts.hasSupplied() || iri.startsWith("@")) {
      return List.of();
    }
    Set<String> terms = contexts.allTerms().termsOf(iri);
    return (terms.isEmpty() ? Stream.of(lastSegment(iri)) : terms.stream())
        .filter(GraphAgreement::isChecked)
        .toList();
  }

  private void compare(String name, JsonNode written, JsonObject signed) throws Refusal {
    if (signed.containsKey("@value")) {
      requireAgreement(written.isValueNode(), name);
    } else if (signed.containsKey("@graph")) {
      // A bare id, such as a JWT, leaves no triple in its graph, so another could take its place.
      if (!written.isObject() || !written.hasNonNull("type")) {
        throw unsupported(BARE_CREDENTIAL, name);
      }
    } else {
      String id = signed.getString(ID, null);
      requireAgreement(Objects.equals(id, Ids.of(written).textValue()), name);
      if (id != null && (name.equals("credentialStatus") || name.equals("cnf"))) {
        sealedIds.add(id);
        ownPlaces.add(signed);
      }
      if (id != null && id.equals(rootId) && name.equals("credentialSubject")) {
        compareOwnSubject(written, signed);
      }
    }
  }

  /** Its types are the credential's too, so the trust policy must find each of them in the JSON. */
  private void compareOwnSubject(JsonNode written, JsonObject signed) throws Refusal {
    List<JsonValue> types = values(signed, TYPE);
    require(
        Json.list(written, "type").size() == types.size()
            && types.stream()
                .map(type -> lastSegment(((JsonString) type).getString()))
                .noneMatch(DECIDES_THE_KIND.asMatchPredicate()),
        "a subject with its own id, and a type there that belongs at the top",
        "credentialSubject.type");
    for (Map.Entry<String, JsonNode> member : written.properties()) {
      require(
          !isChecked(member.getKey()),
          OWN_ID_AGAIN,
          MemberPaths.join("credentialSubject", member.getKey()));
    }
    ownSubjects.add(signed);
  }

  private static boolean isChecked(String name) {
    return CHECKED.contains(name) && !IN_A_PROOF.contains(name);
  }

  /** Objects with one id are one node, so a member could be moved to where nobody looks for it. */
  private void requireNothingElsewhere(JsonValue value, String path) throws Refusal {
    if (value instanceof JsonArray array) {
      for (JsonValue item : array) {
        requireNothingElsewhere(item, path);
      }
    } else if (value instanceof JsonObject node && node.containsKey("@value")) {
      String type = node.getString(TYPE, "");
      require(
          !type.equals(RDF + "JSON") && !type.startsWith(Literals.I18N),
          "a string that stands for JSON, or for text with a direction",
          path);
      // Where a term has this type, as in Open Badges, false and "false" are one literal.
      require(
          !type.endsWith("#boolean")
              || !Set.of("true", "false").contains(node.getString("@value", "")),
          "a string that stands for true or false",
          path);
      require(!Literals.losesADigit(node), "a whole number that is signed rounded", path);
    } else if (value instanceof JsonObject node) {
      String id = node.getString(ID, null);
      require(id == null || !id.startsWith("_:"), "a blank node's id, which is not signed", path);
      boolean elsewhere = id != null && !ownPlaces.contains(node);
      require(
          !elsewhere || !sealedIds.contains(id) || node.size() == 1,
          "the id of its status or key on another object",
          path);
      for (Map.Entry<String, JsonValue> member : node.entrySet()) {
        String key = member.getKey();
        String inner = pathOf(path, key);
        if (elsewhere && Objects.equals(id, rootId)) {
          require(
              key.equals(TYPE)
                  ? ownSubjects.contains(node)
                  : !key.startsWith(CREDENTIALS)
                      && !guarded.containsKey(key)
                      && !isChecked(lastSegment(key))
                      && checkedNamesOf(key).isEmpty(),
              OWN_ID_AGAIN,
              inner);
        }
        require(
            !key.startsWith("_:") && !OF_RDF.contains(key),
            "a blank property, or a type or list that is written as a member",
            inner);
        // Its prefix is defined only in another scope, so it has stayed an IRI of its own.
        if (prefixedNames.contains(key)) {
          throw PrefixedNames.notDefined(MemberPaths.join(path, key));
        }
        // Issuers do say several things of one subject, and an ordered list's repeats are signed.
        if (!key.startsWith("@") && !key.equals(CREDENTIALS + "credentialSubject")) {
          requireNoRepeat(member.getValue().asJsonArray(), inner);
        }
        requireNothingElsewhere(member.getValue(), inner);
      }
    }
  }

  private static void requireNoRepeat(JsonArray items, String path) throws Refusal {
    if (items.size() == 1) {
      return;
    }
    List<JsonValue> ids =
        items.stream().flatMap(item -> Stream.ofNullable(item.asJsonObject().get(ID))).toList();
    require(new HashSet<>(ids).size() == ids.size(), "one id twice in a list", path);
  }

  /**
   * The context of VC 1.1 does not define the prefix {@code sec} for RsaSignature2018, so such a
   * proof's members are signed as {@code sec:challenge} and the like. Both spellings count.
   */
  private static List<JsonValue> signedAs(JsonObject node, String iri) {
    List<JsonValue> prefixed =
        iri.startsWith(SECURITY) ? values(node, iri.replace(SECURITY, "sec:")) : List.of();
    return prefixed.isEmpty()
        ? values(node, iri)
        : Stream.concat(values(node, iri).stream(), prefixed.stream()).toList();
  }

  private static List<JsonValue> values(JsonObject node, String key) {
    return node.get(key) instanceof JsonArray array ? array : List.of();
  }

  private void requireAgreement(boolean condition, String member) throws Refusal {
    if (!condition) {
      throw unsupported(
          "The " + member + " in the JSON is not what the signed graph has",
          MemberPaths.join(rootPath, member));
    }
  }

  private static void require(boolean condition, String what, String path) throws Refusal {
    if (!condition) {
      throw unsupported("It has " + what + ", so its JSON may not say what was signed", path);
    }
  }
}
