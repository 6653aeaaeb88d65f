package io.didstream.verifier.trust;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.Did;
import io.didstream.model.did.IssuerUrl;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.JsonFile;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Kind;
import io.didstream.verifier.issuer.Issuer;
import io.didstream.verifier.issuer.IssuerPattern;
import io.didstream.verifier.issuer.x509.AnchorPattern;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.request.Options;
import io.didstream.verifier.x509.Anchors;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** Reads a policy file. What it does not know is an error, since a typo would drop a rule. */
public final class PolicyReader {
  private static final int NESTING = 64;
  private static final int MOST_WARNINGS = 100;

  private final JsonFile file;
  private final Function<String, Anchors> anchorFiles;
  private final Map<String, Anchors> anchorsByFile = new HashMap<>();
  private final List<Profiles.Warning> warnings = new ArrayList<>();

  /** A value with its place in the file, and what messages call it. */
  private record Part(JsonNode json, JsonPointer place, String name) {
    boolean has(String member) {
      return json.has(member);
    }

    Part member(String member) {
      return new Part(json.path(member), place.appendProperty(member), Text.clip(member));
    }

    /** A member's items. One value stands for a list of one. */
    List<Part> items(String member, String noun) {
      Part list = member(member);
      return list.json.isArray()
          ? IntStream.range(0, list.json.size())
              .mapToObj(
                  i -> new Part(list.json.get(i), list.place.appendIndex(i), noun + " " + (i + 1)))
              .toList()
          : has(member) ? List.of(list) : List.of();
    }
  }

  private PolicyReader(String text, Function<String, Anchors> anchorFiles) {
    this.anchorFiles = anchorFiles;
    file = new JsonFile(text);
  }

  /** Throws {@link IllegalArgumentException} with the line and the cause. */
  public static Profiles read(String text, Function<String, Anchors> anchorFiles) {
    PolicyReader reader = new PolicyReader(text, anchorFiles);
    try {
      return reader.policy(new Part(reader.file.parse(NESTING), JsonPointer.empty(), "the policy"));
    } catch (JsonException e) {
      throw new IllegalArgumentException("it " + e.getMessage(), e);
    }
  }

  private Profiles policy(Part policy) {
    requireOnly(policy, "issuers", "algorithms", "require", "profiles");
    Map<String, Profile> byName = new LinkedHashMap<>();
    Part profiles = policy.member("profiles");
    require(
        !policy.has("profiles") || profiles.json.isObject(),
        profiles,
        "must be an object of names and profiles");
    for (Map.Entry<String, JsonNode> named : profiles.json.properties()) {
      String name = named.getKey();
      Part profile =
          new Part(
              named.getValue(),
              profiles.place.appendProperty(name),
              "the profile " + Text.clip(name));
      require(
          name.matches("[^\\s\\p{C}\\p{Z}]([^\\p{C}]{0,126}[^\\s\\p{C}\\p{Z}])?"),
          profile,
          "needs a name of 1 to 128 characters, with no space around it");
      requireOnly(profile, "issuers", "algorithms", "require", "options");
      byName.put(name, profile(profile));
    }
    if (byName.isEmpty() || policy.has("issuers")) {
      return new Profiles(profile(policy), byName, warnings);
    }
    algorithms(policy);
    requirements(policy, List.of(), Options.NONE);
    Stream.of("algorithms", "require")
        .filter(policy::has)
        .forEach(
            member ->
                warn(
                    policy.member(member),
                    "applies to no token, since the top level has no issuers and a profile inherits"
                        + " nothing"));
    return new Profiles(null, byName, warnings);
  }

  private Profile profile(Part profile) {
    require(profile.json.path("issuers").isArray(), profile, "has no list of issuers");
    Options options = options(profile.member("options"));
    List<IssuerRule> rules = profile.items("issuers", "issuer").stream().map(this::rule).toList();
    return Profile.of(options, algorithms(profile), rules, requirements(profile, rules, options));
  }

  private Options options(Part written) {
    Options options = Options.NONE;
    if (!written.json.isMissingNode()) {
      requireOnly(
          written,
          "at",
          "audience",
          "nonce",
          "purpose",
          "issuer",
          "format",
          "kind",
          "watch",
          "once",
          "query",
          "transaction-data",
          "response-uri",
          "jwk-thumbprint");
    }
    for (String name :
        written
            .json
            .propertyStream()
            .map(Map.Entry::getKey)
            .filter(name -> !name.equals("comment"))
            .toList()) {
      Part option = written.member(name);
      boolean isList = name.equals("format") || name.equals("kind");
      boolean isJson =
          name.equals("once")
              ? option.json.isBoolean()
              : (name.equals("query") || name.equals("transaction-data"))
                  && option.json.isContainerNode();
      String value =
          isList
              ? String.join(",", strings(written, name))
              : isJson ? option.json.toString() : string(option);
      try {
        options = options.with(Options.headerFor(name), value);
        PresentationRequest.requireReadable(Options.headerFor(name), value);
      } catch (IllegalArgumentException e) {
        throw fault(option, "cannot be used: " + e.getMessage());
      }
    }
    return options;
  }

  private IssuerRule rule(Part rule) {
    requireOnly(
        rule,
        "did",
        "method",
        "domain",
        "url",
        "anchor",
        "subject",
        "name",
        "extendedKeyUsage",
        "types",
        "algorithms",
        "statusIssuers");
    Did did = Did.parse(rule.json.path("did").asText());
    String method = rule.json.path("method").asText("").replaceFirst("^did:", "");
    String domain = rule.json.path("domain").asText("").toLowerCase(Locale.ROOT);
    require(
        !rule.has("method")
            || (rule.json.path("method").isTextual() && method.matches("[a-z0-9]+")),
        rule,
        "has the method \""
            + Text.clip(method)
            + "\", which no DID has; write one name in lower case, such as key or web");
    require(
        Stream.of("did", "method", "domain", "url", "anchor").filter(rule::has).count() == 1
            && (did != null
                || rule.has("url")
                || rule.has("anchor")
                || method.matches("[a-z0-9]+")
                || domain.matches("(\\*\\.)?[a-z0-9._-]+(:\\d+)?")),
        rule,
        "must have exactly one did, method, domain, url or anchor, such as did:web:a.example, key,"
            + " *.a.example or root.pem");
    return new IssuerRule(
        did,
        method.isEmpty() ? null : method,
        domain.isEmpty() ? null : domain,
        pattern(rule),
        rule.has("types") ? Set.copyOf(strings(rule, "types")) : null,
        algorithms(rule),
        rule.items("statusIssuers", "status issuer").stream()
            .map(name -> statusIssuer(name, rule))
            .toList());
  }

  private Issuer statusIssuer(Part name, Part rule) {
    if (string(name).startsWith(IssuerUrl.SCHEME)) {
      return new Issuer.OfUrl(url(name));
    }
    if (rule.has("anchor") && !string(name).startsWith("did:")) {
      return new Issuer.OfSubject(subject(name));
    }
    Did did = Did.parse(string(name));
    if (did == null) {
      throw fault(
          name,
          "must be a bare DID, such as did:web:status.example, an HTTPS URL, or, in a rule with an"
              + " anchor, a certificate's subject");
    }
    return new Issuer.OfDid(did);
  }

  private String url(Part url) {
    String fault = IssuerUrl.faultOf(string(url));
    require(fault == null, url, "must be an HTTPS URL that can name an issuer, but it " + fault);
    return string(url);
  }

  private @Nullable IssuerPattern pattern(Part rule) {
    if (!rule.has("anchor")) {
      Stream.of("subject", "name", "extendedKeyUsage")
          .forEach(
              member ->
                  require(
                      !rule.has(member),
                      rule.member(member),
                      "narrows only a rule with an anchor"));
      return rule.has("url") ? new IssuerPattern.Url(url(rule.member("url"))) : null;
    }
    Part anchor = rule.member("anchor");
    String path = string(anchor);
    require(
        !path.isBlank() && !path.contains("-----BEGIN"),
        anchor,
        "must name a file of certificates, relative to the policy");
    Anchors anchors;
    try {
      anchors = anchorsByFile.computeIfAbsent(path, anchorFiles);
    } catch (IllegalArgumentException e) {
      throw fault(anchor, "cannot be used: " + e.getMessage());
    }
    if (anchors.certificates().isEmpty()) {
      warn(anchor, "names a folder without certificates, so the rule trusts nobody");
    }
    return new AnchorPattern(
        anchors,
        rule.has("subject") ? subject(rule.member("subject")) : null,
        matching(
            rule,
            "name",
            "(?i)(?!did:)[^\\s*]+",
            "a URI or DNS name, with no wildcard, and no DID"),
        matching(
            rule,
            "extendedKeyUsage",
            "[012](\\.(0|[1-9]\\d*)){1,64}",
            "an OID, such as 1.0.18013.5.1.2"));
  }

  private X500Principal subject(Part subject) {
    String text = string(subject);
    require(!text.isBlank(), subject, "is empty");
    try {
      return new X500Principal(text);
    } catch (IllegalArgumentException e) {
      throw fault(subject, "must be a name in the form of RFC 4514, such as CN=Signer,O=Club,C=DE");
    }
  }

  private @Nullable String matching(Part rule, String member, String pattern, String expected) {
    String value = rule.has(member) ? string(rule.member(member)) : null;
    require(value == null || value.matches(pattern), rule.member(member), "must be " + expected);
    return value;
  }

  private @Nullable Set<Algorithm> algorithms(Part owner) {
    Set<Algorithm> algorithms = EnumSet.noneOf(Algorithm.class);
    for (String name : strings(owner, "algorithms")) {
      Algorithm algorithm = Algorithm.named(name);
      if (algorithm == null) {
        throw fault(owner.member("algorithms"), "must be out of " + List.of(Algorithm.values()));
      }
      algorithms.add(algorithm);
    }
    return owner.has("algorithms") ? algorithms : null;
  }

  private List<Requirement> requirements(Part profile, List<IssuerRule> rules, Options options) {
    List<Requirement> requirements = new ArrayList<>();
    for (Part entry : profile.items("require", "requirement")) {
      requireOnly(entry, "type", "claims");
      String type = entry.has("type") ? string(entry.member("type")) : null;
      List<ClaimsQuery> claims = entry.items("claims", "claim").stream().map(this::claim).toList();
      require(type != null || !claims.isEmpty(), entry, "needs a type or claims");
      requirements.add(new Requirement(requirements.size() + 1, type, claims));
      reviewIssuersOf(entry, type, rules, options);
    }
    return requirements;
  }

  private void reviewIssuersOf(
      Part requirement, @Nullable String type, List<IssuerRule> rules, Options options) {
    Set<Kind> kinds = options.kinds();
    boolean plain = type == null && (kinds == null || kinds.contains(Kind.PLAIN));
    boolean anyType = type == null || type.equals("VerifiableCredential");
    List<IssuerRule> able =
        rules.stream()
            .filter(
                rule ->
                    plain
                        || (anyType
                            ? !Set.of().equals(rule.types())
                            : rule.allowsType(requireNonNull(type))))
            .toList();
    if (able.isEmpty() && !rules.isEmpty()) {
      warn(requirement, "can never be met, since no issuer may issue such a credential");
    }
    able.stream()
        .filter(IssuerRule::coversAnyone)
        .findFirst()
        .ifPresent(
            rule ->
                warn(
                    requirement,
                    "can be met by anyone, since every did:"
                        + rule.method()
                        + " may sign "
                        + (plain ? "a plain token; give it a type" : "such a credential")));
  }

  private ClaimsQuery claim(Part claim) {
    requireOnly(claim, "path", "values", "schema");
    JsonNode path = claim.json.path("path");
    require(
        path.path(0).isTextual() && ClaimsQuery.isPath(path),
        claim.has("path") ? claim.member("path") : claim,
        "needs a list of names, indexes and nulls as a path, such as [\"credentialSubject\","
            + " \"age\"]");
    List<JsonNode> values = claim.items("values", "value").stream().map(Part::json).toList();
    require(
        !claim.has("values")
            || (!values.isEmpty() && values.stream().allMatch(ClaimsQuery::isValue)),
        claim.member("values"),
        "must list strings, whole numbers or booleans; a schema can say more");
    return new ClaimsQuery(
        path, values, claim.has("schema") ? schema(claim.member("schema")) : null);
  }

  private ValueSchema schema(Part schema) {
    ValueSchema read;
    try {
      read = new ValueSchema(schema.json);
    } catch (IllegalArgumentException e) {
      throw fault(schema, String.valueOf(e.getMessage()));
    }
    if (Stream.of("type", "const", "enum", "anyOf", "oneOf", "allOf", "$ref")
        .noneMatch(schema::has)) {
      warn(schema, "has no type, so a value of another type passes it");
    }
    if (schema.json.findValue("prefixItems") != null) {
      warn(
          schema,
          "has prefixItems, which a holder can shift by withholding an SD-JWT's items; use an index"
              + " in the path");
    }
    return read;
  }

  private List<String> strings(Part owner, String member) {
    return owner.json.hasNonNull(member)
        ? owner.items(member, member + ": item").stream().map(this::string).toList()
        : List.of();
  }

  private String string(Part part) {
    require(part.json.isTextual(), part, "must be a string");
    return part.json.asText();
  }

  private void requireOnly(Part object, String... members) {
    require(object.json.isObject(), object, "must be an object");
    for (Map.Entry<String, JsonNode> member : object.json.properties()) {
      String name = member.getKey();
      if (!name.equals("comment") && !List.of(members).contains(name)) {
        throw fault(
            new Part(object.json, object.member(name).place, object.name),
            "has " + Text.clip(name) + ", which is not one of " + List.of(members));
      }
    }
  }

  private void require(boolean condition, Part part, String predicate) {
    if (!condition) {
      throw fault(part, predicate);
    }
  }

  private IllegalArgumentException fault(Part part, String predicate) {
    return new IllegalArgumentException(
        "line " + file.lineOf(part.place) + ": " + part.name + " " + predicate);
  }

  private void warn(Part part, String predicate) {
    if (warnings.size() < MOST_WARNINGS) {
      warnings.add(new Profiles.Warning(file.lineOf(part.place), part.name + " " + predicate));
    }
  }
}
