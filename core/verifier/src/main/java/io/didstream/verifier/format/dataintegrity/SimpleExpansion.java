package io.didstream.verifier.format.dataintegrity;

import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.context.ActiveContext;
import com.apicatalog.jsonld.context.TermDefinition;
import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.verifier.format.dataintegrity.ActiveContexts.Scope;
import jakarta.json.JsonArrayBuilder;
import jakarta.json.JsonObject;
import jakarta.json.JsonObjectBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Expands the usual credential as Titanium does (JSON-LD 1.1 API, section 5.1), but with cached
 * scoped contexts, which Titanium processes anew at each use. It refuses nothing: a document that
 * has an error or is not simple is left to Titanium. In a simple one:
 *
 * <ul>
 *   <li>the only {@code @context} is at the top, and has only URLs;
 *   <li>{@code id} and {@code type} stand for their keywords, and no other name is or stands for
 *       one;
 *   <li>no name has a colon, and no two of an object stand for one IRI;
 *   <li>no term is a reverse property or JSON, or has a container other than {@code @set};
 *   <li>there is no null, and no array in an array;
 *   <li>there are at most {@link #MOST_VALUES} values, and {@link #MOST_SCOPES} uses of a scoped
 *       context.
 * </ul>
 */
final class SimpleExpansion {
  /** Bounds the work that Titanium may have to repeat. */
  private static final int MOST_VALUES = 512;

  /** Bounds what one document can add to the cache. */
  private static final int MOST_SCOPES = 128;

  private final ActiveContexts contexts;
  private int valueCount;
  private int scopes;

  private SimpleExpansion(ActiveContexts contexts) {
    this.contexts = contexts;
  }

  /** Null if it is left to Titanium. {@code body} is the document without its context. */
  static @Nullable JsonObject of(JsonNode context, JsonNode body, ActiveContexts contexts)
      throws JsonLdError {
    ActiveContext active = contexts.ofUrls(context);
    // At the top, an object that has no more than an id expands to nothing.
    if (active == null || body.size() == (body.has("id") ? 1 : 0)) {
      return null;
    }
    try {
      return new SimpleExpansion(contexts).object(active, "", null, body);
    } catch (NotSimple | JsonLdError | RuntimeException e) {
      // Titanium meets the same fault, or an earlier one, and so decides the refusal.
      return null;
    }
  }

  /** Steps 7 to 13, for the value of {@code property}. */
  private JsonObject object(
      ActiveContext outer, String property, @Nullable TermDefinition definition, JsonNode json)
      throws JsonLdError, NotSimple {
    boolean isReference = json.size() == 1 && json.has("id");
    ActiveContext reverted =
        outer.getPreviousContext() == null || isReference ? outer : outer.getPreviousContext();
    ActiveContext untyped = scoped(reverted, property, definition, Scope.PROPERTY_OF_OBJECT);
    ActiveContext active = untyped;
    List<String> types = typesOf(json);
    List<String> sorted = new ArrayList<>(types);
    sorted.sort(null);
    for (String type : sorted) {
      active = scoped(active, type, untyped.getTermsMapping().get(type), Scope.TYPE);
    }

    JsonObjectBuilder members = JakartaJson.PROVIDER.createObjectBuilder();
    for (Map.Entry<String, JsonNode> member : json.properties()) {
      String name = member.getKey();
      JsonNode value = member.getValue();
      NotSimple.unless(!name.startsWith("@") && name.indexOf(':') < 0);
      // Steps 7, 11 and 13 each look for keywords under a context of their own.
      NotSimple.unless(
          isAsItSeems(outer, name) && isAsItSeems(untyped, name) && isAsItSeems(active, name));
      switch (name) {
        case "id" -> members.add("@id", iri(active, false, textOf(value)));
        case "type" -> {
          JsonArrayBuilder iris = JakartaJson.PROVIDER.createArrayBuilder();
          for (String type : types) {
            iris.add(iri(untyped, true, type));
          }
          members.add("@type", iris);
        }
        default -> addProperty(active, name, value, members);
      }
    }
    JsonObject expanded = members.build();
    NotSimple.unless(expanded.size() == json.size());
    return expanded;
  }

  private void addProperty(
      ActiveContext active, String name, JsonNode value, JsonObjectBuilder members)
      throws JsonLdError, NotSimple {
    TermDefinition definition = active.getTermsMapping().get(name);
    String iri =
        definition != null
            ? definition.getUriMapping()
            : active.getVocabularyMapping() == null ? null : active.getVocabularyMapping() + name;
    NotSimple.unless(
        iri != null && iri.indexOf(':') >= 0 && (definition == null || isPlain(definition)));
    JsonArrayBuilder values = JakartaJson.PROVIDER.createArrayBuilder();
    for (JsonNode item : value.isArray() ? value : List.of(value)) {
      NotSimple.unless(!item.isNull() && !item.isArray() && ++valueCount <= MOST_VALUES);
      values.add(
          item.isObject()
              ? object(active, name, definition, item)
              : scoped(active, name, definition, Scope.PROPERTY_OF_SCALAR)
                  .valueExpansion()
                  .expand(JakartaJson.of(item), name));
    }
    members.add(iri, values);
  }

  private static boolean isPlain(TermDefinition definition) {
    return !definition.isReverseProperty()
        && !"@json".equals(definition.getTypeMapping())
        && definition.getContainerMapping().size()
            == (definition.hasContainerMapping("@set") ? 1 : 0);
  }

  /** Whether {@code id} and {@code type} stand for their keywords, and another name for none. */
  private static boolean isAsItSeems(ActiveContext active, String name) {
    TermDefinition definition = active.getTermsMapping().get(name);
    String iri = definition == null ? active.getVocabularyMapping() : definition.getUriMapping();
    return switch (name) {
      case "id" -> definition != null && "@id".equals(iri);
      case "type" -> definition != null && "@type".equals(iri);
      default -> iri == null || !iri.startsWith("@");
    };
  }

  private ActiveContext scoped(
      ActiveContext active, String term, @Nullable TermDefinition definition, Scope scope)
      throws JsonLdError, NotSimple {
    if (definition == null || !definition.hasLocalContext()) {
      return active;
    }
    NotSimple.unless(++scopes <= MOST_SCOPES);
    return contexts.scoped(active, term, definition, scope);
  }

  private static List<String> typesOf(JsonNode json) throws NotSimple {
    JsonNode written = json.path("type");
    List<String> types = new ArrayList<>();
    for (JsonNode type :
        written.isArray() || written.isMissingNode() ? written : List.of(written)) {
      types.add(textOf(type));
    }
    return types;
  }

  private static String textOf(JsonNode json) throws NotSimple {
    NotSimple.unless(json.isTextual());
    return json.asText();
  }

  private static String iri(ActiveContext active, boolean vocab, String text)
      throws JsonLdError, NotSimple {
    String iri = active.uriExpansion().documentRelative(true).vocab(vocab).expand(text);
    NotSimple.unless(iri != null);
    return iri;
  }
}
