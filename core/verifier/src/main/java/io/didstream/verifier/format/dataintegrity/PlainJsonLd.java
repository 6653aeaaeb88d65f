package io.didstream.verifier.format.dataintegrity;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.verifier.problem.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Holds a document to the part of JSON-LD in which JSON means what it seems to say. An RDF suite
 * signs a graph, and anyone can write that graph again as other JSON.
 */
final class PlainJsonLd {
  private static final String CONTEXT = "@context";

  /** Processing a context costs about as much as this many values do. */
  private static final int VALUES_PER_CONTEXT = 16;

  /** Prefixes can build on each other, and stand in every IRI that uses them. */
  private static final int MOST_PREFIX_CHARACTERS = 2048;

  private static final Pattern NOT_A_TERM = Pattern.compile("^@|^$|[:/#]");
  private static final Pattern PREFIXED = Pattern.compile("[^@:/#][^:/#]*:[^:/#]+");
  static final Pattern IRI = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:\\S*");
  private static final Set<String> OF_TEXT = Set.of("@value", "@language", "@direction");
  private static final Set<String> IN_DEFINITION =
      Set.of("@id", "@type", "@container", "@context", "@protected", "@prefix");

  private final Contexts contexts;
  private final Map<String, Integer> uses = new HashMap<>();

  /** What each term's own context costs. It is processed anew wherever the term is used. */
  private final Map<String, Integer> scoped = new HashMap<>();

  private final Set<String> prefixes = new HashSet<>();
  private final List<JsonNode> inUse = new ArrayList<>();
  private final PrefixedNames prefixed = new PrefixedNames();
  private @Nullable Refusal doubt;
  private int prefixCharacters;
  private int values;
  private boolean inline;
  private boolean roundsTwoWays;

  PlainJsonLd(Contexts contexts) {
    this.contexts = contexts;
  }

  long values() {
    return values
        + scoped.entrySet().stream()
            .mapToLong(term -> (long) term.getValue() * uses.getOrDefault(term.getKey(), 0))
            .sum();
  }

  boolean hasInlineContext() {
    return inline;
  }

  boolean roundsTwoWays() {
    return roundsTwoWays;
  }

  Set<String> prefixedNames() {
    return prefixed.names();
  }

  /** Refuses what must not be expanded. {@code path} is where the JSON is in its token. */
  void check(JsonNode json, String path) throws Refusal {
    checkValue(json, path, Place.ROOT);
    // Under a prefix of one's own, the tail of a signed IRI could pass for any DID or word.
    require(
        prefixes.isEmpty()
            || uses.keySet().stream()
                .noneMatch(text -> prefixes.contains(text.split(":(?!//)", 2)[0])),
        "has a prefix that is used outside it");
  }

  /**
   * Call it after expansion, so that a member that no context defines is refused as that. Returns
   * whether another context at hand has another name for a prefixed one.
   */
  boolean checkNames() throws Refusal {
    if (doubt != null) {
      throw doubt;
    }
    return prefixed.check(inUse, contexts);
  }

  private enum Place {
    ROOT,
    /** In a date, status or key, whose members are read by their plain names. */
    CHECKED,
    OTHER
  }

  private void checkValue(JsonNode json, String path, Place place) throws Refusal {
    values++;
    roundsTwoWays |= json.isNumber() && Literals.roundsTwoWays(json);
    if (json.isTextual()) {
      uses.merge(json.asText(), 1, Integer::sum);
    }
    for (String name : List.of("id", "type")) {
      for (JsonNode value : Json.list(json, name)) {
        // A processor drops these silently.
        if (value.asText().startsWith("@")) {
          throw invalid(
              "It has an id or type in the form of a keyword, which no signature covers",
              MemberPaths.join(path, name));
        }
      }
    }
    for (JsonNode item : json.isArray() ? json : List.<JsonNode>of()) {
      checkValue(item, path, place);
    }
    if (place == Place.OTHER && isText(json)) {
      values += json.size();
      return;
    }
    for (Map.Entry<String, JsonNode> member : json.properties()) {
      String name = member.getKey();
      String inner = MemberPaths.join(path, name);
      if (name.equals(CONTEXT)) {
        inUse.addAll(Json.list(json, CONTEXT));
        try {
          checkContext(member.getValue());
        } catch (Refusal refusal) {
          throw refusal.at(inner);
        }
      } else {
        checkName(name, inner, place);
        uses.merge(name, Math.max(1, member.getValue().size()), Integer::sum);
        boolean checked =
            place == Place.CHECKED
                || (place == Place.ROOT && GraphAgreement.CHECKED.contains(name));
        checkValue(member.getValue(), inner, checked ? Place.CHECKED : Place.OTHER);
      }
    }
  }

  /** With neither a language nor a direction, it would be any string in a holder's wrapping. */
  private static boolean isText(JsonNode json) {
    return json.has("@value")
        && json.size() > 1
        && json.propertyStream()
            .allMatch(member -> OF_TEXT.contains(member.getKey()) && member.getValue().isTextual());
  }

  static boolean isWellFormedText(JsonNode json) {
    return isText(json) && Set.of("ltr", "rtl").contains(json.path("@direction").asText("ltr"));
  }

  private void checkName(String name, String path, Place place) {
    if (doubt != null || !NOT_A_TERM.matcher(name).find()) {
      return;
    }
    if (place == Place.CHECKED) {
      doubt = unsupported("It has a keyword, prefix or IRI in a date, status or key", path);
    } else if (PREFIXED.matcher(name).matches()) {
      prefixed.add(name, path, place == Place.ROOT);
    } else if (name.startsWith("@")) {
      doubt =
          unsupported(
              "It has a keyword that could hide what it says; only @context is taken, and text as"
                  + " @value with @language or @direction",
              path);
    } else {
      doubt = PrefixedNames.notDefined(path);
    }
  }

  private void checkContext(JsonNode context) throws Refusal {
    for (JsonNode entry : context.isArray() ? context : List.of(context)) {
      values += VALUES_PER_CONTEXT;
      if (entry.isTextual() || contexts.isPinned(entry)) {
        contexts.requireKnown(entry);
        continue;
      }
      require(entry.isObject(), "is null");
      inline = true;
      for (Map.Entry<String, JsonNode> term : entry.properties()) {
        values++;
        checkTerm(term.getKey(), term.getValue());
      }
    }
  }

  private void checkTerm(String name, JsonNode definition) throws Refusal {
    String iri = (definition.isObject() ? definition.path("@id") : definition).asText();
    prefixCharacters += endsASegment(iri) ? iri.length() : 0;
    require(
        prefixCharacters <= MOST_PREFIX_CHARACTERS && iri.length() <= MOST_PREFIX_CHARACTERS,
        "has IRIs that are too long");
    if (name.equals("@vocab")) {
      require(
          definition.isNull()
              || (IRI.matcher(definition.asText()).matches() && endsASegment(definition.asText())),
          "has a @vocab that does not end a segment");
      return;
    }
    // These two stand in the base contexts as well.
    if (name.equals("@version")
        || name.equals("@protected")
        || (List.of("id", "type").contains(name) && definition.asText().equals("@" + name))) {
      return;
    }
    require(!NOT_A_TERM.matcher(name).find(), "uses a keyword, or defines an IRI");
    require(
        !definition.has("@prefix") || iri.endsWith("#") || iri.endsWith("/"),
        "has a prefix that does not end a segment");
    require(
        !definition.path("@type").asText().endsWith("boolean"),
        "lets a string stand for true or false");
    if (ContextTerms.endsAsAPrefix(iri)) {
      prefixes.add(name);
    }
    boolean byVocabulary = definition.isObject() && !definition.has("@id");
    boolean ownName =
        iri.endsWith(name) && endsASegment(iri.substring(0, iri.length() - name.length()));
    require(
        byVocabulary
            || (IRI.matcher(iri).matches() && (ownName || iri.endsWith("#") || iri.endsWith("/"))),
        "aliases a keyword, or names a term otherwise than its IRI ends");
    require(
        definition.propertyStream().map(Map.Entry::getKey).allMatch(IN_DEFINITION::contains)
            && Json.list(definition, "@container").stream()
                .allMatch(container -> List.of("@set", "@list").contains(container.asText())),
        "makes a map or a reverse property");
    if (definition.has(CONTEXT)) {
      int before = values;
      checkContext(definition.path(CONTEXT));
      scoped.merge(name, values - before, Math::max);
    }
  }

  private static boolean endsASegment(String iri) {
    return iri.endsWith("#") || iri.endsWith("/") || iri.endsWith(":");
  }

  private static void require(boolean condition, String predicate) throws Refusal {
    if (!condition) {
      throw new Refusal(
          ErrorCode.UNSUPPORTED,
          "An inline context " + predicate + ", which could change what the JSON seems to say");
    }
  }

  /** For what no correct credential has. */
  static Refusal invalid(String message, @Nullable String path) {
    return refusal(ErrorCode.INVALID_CREDENTIAL, message, path);
  }

  /** For what an issuer may have written, but a holder could have as well. */
  static Refusal unsupported(String message, @Nullable String path) {
    return refusal(ErrorCode.UNSUPPORTED, message, path);
  }

  private static Refusal refusal(ErrorCode code, String message, @Nullable String path) {
    return new Refusal(code, message.replaceFirst("^It ", "The document ")).at(path);
  }
}
