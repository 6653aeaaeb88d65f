package io.didstream.verifier.format.dataintegrity;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.didstream.model.text.Json;
import io.didstream.testkit.Fixtures;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Seeded contexts and documents, on both sides of the edge of what is simple. */
final class RandomJsonLd {
  static final String URL = "https://contexts.example/random";

  private static final List<String> TERMS = List.of("a", "b", "c", "A", "B", "z");
  private static final List<String> NAMES =
      List.of(
          ("id type name description issuer validUntil credentialStatus credentialSubject proof cnf"
               + " verifiableCredential evidence achievement alignment image hashed _sd jsonSchema"
               + " proofPurpose expires allowedValue @id @type @context @value @graph @list @x a"
               + " a:b https://a.example/b _:p")
              .split(" "));
  private static final List<JsonNode> VALUES =
      list(
          """
          ['text', '', 'id', 'type', 'a', 'A', 'a:b', 'urn:x:1', 'urn:x:2', 'did:example:1', '../up', '_:b0', '@x',
           '@id', 'urn:x:<', 'urn:x: y', 'true', 'Zo\\u00eb \\ud83d\\ude00', '\\uffff', '\\ud83d', '\\"\\\\\\n\\t\\u0001\\u007f',
           'VerifiableCredential', 'VerifiablePresentation', 'DataIntegrityProof', 'Achievement', 'Profile',
           'BitstringStatusListEntry', 'JsonSchema', 'assertionMethod', 'https://www.w3.org/ns/credentials/v2',
           true, false, null, 0, -7, 1.0, 4.5, 9.3, 1e21, -1e21, 12345678901234567, 0.12345678901234568,
           [], {}, [[]], [null], [1, 1.0, '1'], ['text', 'text'], [{}, {}], [{'name': 'x'}, {'name': 'y'}],
           {'id': 'urn:x:1'}, {'id': 'urn:x:1', 'name': 'x'}, {'type': []}, {'name': []},
           {'@value': 'x', '@language': 'en'}, {'@value': 'x', '@direction': 'rtl'}, {'@value': 1},
           {'@vocab': 'https://inline.example/'}, {'name': 'https://inline.example/name'}]
          """);
  private static final List<JsonNode> RARE_DEFINITIONS =
      list(
          """
          [null, '@id', '@type', '@value', '@graph', '@nest', '_:p', 'https://t.example/a', 'https://t.example/p/',
           'https://t.example/<', {'@reverse': 'https://t.example/r'}, {'@id': null}]
          """);
  private static final List<JsonNode> COERCIONS =
      list(
          """
          [{'@type': '@id'}, {'@type': '@vocab'}, {'@type': '@json'}, {'@type': '@none'}, {'@type': 'urn:t:own'},
           {'@type': 'http://www.w3.org/2001/XMLSchema#double'}, {'@type': 'http://www.w3.org/2001/XMLSchema#string'},
           {'@type': 'http://www.w3.org/1999/02/22-rdf-syntax-ns#langString'}, {'@protected': true}, {'@protected': true},
           {'@container': '@set'}, {'@container': '@set'}, {'@container': '@list'}, {'@container': '@graph'},
           {'@container': ['@set', '@index']}, {'@container': '@language'}, {'@language': 'en'}, {'@direction': 'ltr'}]
          """);
  private static final List<JsonNode> SETTINGS =
      list(
          """
          [{'@protected': true}, {'@propagate': true}, {'@propagate': false}, {'@language': 'de'}, {'@vocab': null},
           {'@vocab': 'https://v.example/'}, {'@vocab': 'https://w.example/#'}, {'@base': 'https://base.example/x/y'},
           {'id': 'https://t.example/id'}, {'type': 'https://t.example/type'}, {'id': '@id', 'type': '@type'}]
          """);

  private final Random random;

  RandomJsonLd(long seed) {
    random = new Random(seed);
  }

  private static List<JsonNode> list(String json) {
    return Fixtures.tree(Fixtures.json(json)).valueStream().toList();
  }

  <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private boolean oneIn(int times) {
    return random.nextInt(times) == 0;
  }

  /** A context document, whose few terms are defined anew in many scopes. */
  String context() {
    ObjectNode context = Json.object().put("id", "@id").put("type", "@type");
    context.put("@vocab", "https://v.example/").setAll(scope(0));
    return Json.object().set("@context", context).toString();
  }

  private ObjectNode scope(int depth) {
    ObjectNode scope = Json.object();
    if (oneIn(3)) {
      scope.setAll((ObjectNode) any(SETTINGS));
    }
    for (String term : TERMS) {
      if (oneIn(depth + 1)) {
        scope.set(term, oneIn(16) ? any(RARE_DEFINITIONS) : definition(term, depth));
      }
    }
    return scope;
  }

  private JsonNode definition(String term, int depth) {
    ObjectNode definition =
        Json.object().put("@id", "https://t.example/" + random.nextInt(3) + "/" + term);
    if (oneIn(3)) {
      definition.setAll((ObjectNode) any(COERCIONS));
    }
    if (depth < 2 && oneIn(2)) {
      definition.set("@context", oneIn(16) ? definition.nullNode() : scope(depth + 1));
    }
    return definition;
  }

  /** A document in the terms of {@link #context}. */
  ObjectNode document() {
    return node(0).put("@context", URL);
  }

  private ObjectNode node(int depth) {
    ObjectNode node = Json.object();
    if (oneIn(3)) {
      node.put("id", oneIn(12) ? any(TERMS) : "urn:x:" + random.nextInt(20));
    }
    if (oneIn(2)) {
      node.set(
          "type",
          oneIn(2)
              ? TextNode.valueOf(any(TERMS))
              : node.arrayNode().add(any(TERMS)).add(any(TERMS)));
    }
    for (int i = random.nextInt(4); i > 0; i--) {
      node.set(
          any(TERMS),
          oneIn(4) ? node.arrayNode().add(value(depth)).add(value(depth)) : value(depth));
    }
    return node;
  }

  private JsonNode value(int depth) {
    return depth < 3 && oneIn(2)
        ? node(depth + 1)
        : oneIn(3) ? any(VALUES).deepCopy() : TextNode.valueOf("urn:y:" + random.nextInt(20));
  }

  /** A copy with up to three members added, removed, moved, repeated or changed. */
  ObjectNode mutated(ObjectNode original) {
    ObjectNode copy = original.deepCopy();
    for (int i = random.nextInt(3); i >= 0; i--) {
      List<ObjectNode> objects = new ArrayList<>();
      gather(copy, objects);
      mutate(any(objects), any(objects).deepCopy());
    }
    return copy;
  }

  private static void gather(JsonNode json, List<ObjectNode> objects) {
    if (json instanceof ObjectNode object) {
      objects.add(object);
    }
    json.forEach(item -> gather(item, objects));
  }

  private void mutate(ObjectNode object, ObjectNode other) {
    String name = nameIn(object);
    JsonNode value = object.has(name) ? object.get(name) : other;
    ArrayNode items = JsonNodeFactory.instance.arrayNode();
    Json.list(object, name).forEach(items::add);
    switch (random.nextInt(9)) {
      case 0 -> object.remove(name);
      case 1 -> object.set(name, any(VALUES).deepCopy());
      case 2 -> object.set(any(NAMES), any(VALUES).deepCopy());
      case 3 -> object.remove(List.of(name)).set(any(NAMES), value);
      case 4 -> object.set(name, items.insert(0, any(VALUES).<JsonNode>deepCopy()));
      case 5 -> object.set(name, items.add(value.<JsonNode>deepCopy()));
      case 6 -> object.set(nameIn(other), other.without("@context"));
      case 7 -> object.setAll(other.retain(nameIn(other)));
      default -> {
        for (int i = random.nextInt(14); i >= 0; i--) {
          items.addObject().put("name", "n" + random.nextInt(100));
        }
        object.set("evidence", items);
      }
    }
  }

  private String nameIn(JsonNode object) {
    List<String> names = new ArrayList<>();
    object.fieldNames().forEachRemaining(names::add);
    return any(names.isEmpty() ? NAMES : names);
  }
}
