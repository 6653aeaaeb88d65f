package io.didstream.verifier.format.dataintegrity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.apicatalog.rdf.nquads.NQuadsWriter;
import jakarta.json.JsonNumber;
import jakarta.json.JsonObject;
import jakarta.json.JsonString;
import jakarta.json.JsonValue;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The canonical N-Quads of the usual credential, without Titanium's node map, and charged to the
 * budget as Titanium's are. Each value gives one statement, so none can be dropped. It refuses
 * nothing but work past a limit: a graph that is not simple is left to Titanium. A simple one has:
 *
 * <ul>
 *   <li>no named graph, list, language, direction or JSON literal;
 *   <li>no IRI that N-Quads cannot hold, and no blank node with a label;
 *   <li>at most {@link #MOST_BLANK_NODES} blank nodes and {@link #MOST_CHARACTERS} characters;
 *   <li>a first-degree hash of its own for each blank node (RDFC-1.0, section 4.4.3, step 4).
 * </ul>
 */
final class SimpleGraph {
  /**
   * A label's length is charged. Up to here all have one digit, in whatever order they are issued.
   */
  private static final int MOST_BLANK_NODES = 10;

  /** Bounds the work that is done before it is charged. */
  private static final int MOST_CHARACTERS = 1 << 16;

  private static final String TYPE = GraphAgreement.RDF + "type";

  /** Its terms are as N-Quads writes them. */
  private record Statement(String subject, String predicate, String object) {
    String line(UnaryOperator<String> label) {
      return (isBlank(subject) ? label.apply(subject) : subject)
          + " "
          + predicate
          + " "
          + (isBlank(object) ? label.apply(object) : object)
          + " .\n";
    }
  }

  private final Literals.Rounding rounding;
  private final Set<Statement> statements = new LinkedHashSet<>();
  private final Map<String, List<Statement>> byBlankNode = new HashMap<>();
  private int blankNodes;
  private long characters;

  private SimpleGraph(Literals.Rounding rounding) {
    this.rounding = rounding;
  }

  /** Null if it is left to Titanium, and then nothing has been charged. */
  static @Nullable String canonical(
      JsonObject expanded, Literals.Rounding rounding, String hash, GraphMeter meter) {
    try {
      SimpleGraph graph = new SimpleGraph(rounding);
      graph.addNode(expanded);
      return graph.labelled(GraphMeter.unmetered(hash), meter);
    } catch (NotSimple e) {
      return null;
    }
  }

  /** Returns the node's IRI or label. */
  private String addNode(JsonObject node) throws NotSimple {
    JsonValue id = node.get("@id");
    String subject = id == null ? "_:b" + blankNodes++ : iri(id);
    NotSimple.unless(blankNodes <= MOST_BLANK_NODES);
    for (Map.Entry<String, JsonValue> member : node.entrySet()) {
      String key = member.getKey();
      if (key.equals("@type")) {
        for (JsonValue type : member.getValue().asJsonArray()) {
          add(subject, TYPE, iri(type), null);
        }
      } else if (!key.equals("@id")) {
        String property = iri(key);
        for (JsonValue item : member.getValue().asJsonArray()) {
          JsonObject value = item.asJsonObject();
          if (value.containsKey("@value")) {
            addLiteral(subject, property, value);
          } else {
            add(subject, property, addNode(value), null);
          }
        }
      }
    }
    return subject;
  }

  /** JSON-LD 1.1 API, section 8.2, steps 4 to 12. */
  private void addLiteral(String subject, String property, JsonObject written) throws NotSimple {
    NotSimple.unless(written.size() == (written.containsKey("@type") ? 2 : 1));
    JsonObject literal = Literals.lexical(written, rounding);
    JsonValue type = literal.get("@type");
    String datatype = type == null ? null : iri(type);
    JsonValue value = literal.get("@value");
    if (value instanceof JsonString text) {
      add(subject, property, text.getString(), orXsd(datatype, "string"));
    } else if (value instanceof JsonNumber whole) {
      add(subject, property, whole.bigIntegerValue().toString(), orXsd(datatype, "integer"));
    } else {
      NotSimple.unless(JsonValue.TRUE.equals(value) || JsonValue.FALSE.equals(value));
      add(subject, property, String.valueOf(value), orXsd(datatype, "boolean"));
    }
  }

  private static String orXsd(@Nullable String datatype, String name) {
    return datatype != null ? datatype : Literals.XSD + name;
  }

  private void add(String subject, String property, String object, @Nullable String datatype)
      throws NotSimple {
    characters += subject.length() + property.length() + object.length();
    characters += datatype == null ? 0 : datatype.length();
    NotSimple.unless(characters <= MOST_CHARACTERS);
    Statement statement =
        new Statement(
            NQuadsWriter.resourceOrBlank(subject),
            NQuadsWriter.resource(property),
            datatype == null
                ? NQuadsWriter.resourceOrBlank(object)
                : NQuadsWriter.literal(object, datatype, null, null));
    if (statements.add(statement)) {
      for (String term : List.of(statement.subject(), statement.object())) {
        if (isBlank(term)) {
          byBlankNode.computeIfAbsent(term, unused -> new ArrayList<>()).add(statement);
        }
      }
    }
  }

  private static String iri(JsonValue value) throws NotSimple {
    NotSimple.unless(value instanceof JsonString);
    return iri(((JsonString) value).getString());
  }

  private static String iri(String text) throws NotSimple {
    NotSimple.unless(!text.startsWith("@") && !isBlank(text) && !RdfCanonicalizer.endsATerm(text));
    return text;
  }

  private static boolean isBlank(String term) {
    return term.startsWith("_:");
  }

  /** RDFC-1.0, sections 4.6.3 and 4.4.3. */
  private String labelled(MessageDigest digest, GraphMeter meter) throws NotSimple {
    SortedMap<String, String> byHash = new TreeMap<>();
    // Titanium takes a step to start, and one for each round. The last round labels nothing.
    int steps = byBlankNode.isEmpty() ? 2 : 3;
    long hashed = 0;
    for (Map.Entry<String, List<Statement>> node : byBlankNode.entrySet()) {
      String own = node.getKey();
      byte[] lines =
          sorted(node.getValue(), label -> label.equals(own) ? "_:a" : "_:z").getBytes(UTF_8);
      NotSimple.unless(byHash.put(HexFormat.of().formatHex(digest.digest(lines)), own) == null);
      steps += 1 + node.getValue().size();
      hashed += lines.length;
    }
    meter.characters(characters);
    for (int i = 0; i < steps; i++) {
      meter.step();
    }
    meter.hashed(hashed);
    List<String> inOrder = List.copyOf(byHash.values());
    return sorted(statements, label -> "_:c14n" + inOrder.indexOf(label));
  }

  private static String sorted(Iterable<Statement> statements, UnaryOperator<String> label) {
    List<String> lines = new ArrayList<>();
    statements.forEach(statement -> lines.add(statement.line(label)));
    lines.sort(null);
    return String.join("", lines);
  }
}
