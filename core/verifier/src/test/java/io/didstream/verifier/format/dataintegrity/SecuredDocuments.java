package io.didstream.verifier.format.dataintegrity;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Finds every document with a proof in a folder of conformance cases, however deep it lies. */
final class SecuredDocuments {
  /** {@code supplied} has the contexts of its case. */
  record Secured(ObjectNode json, Map<String, String> supplied) {}

  private SecuredDocuments() {}

  static List<Secured> in(Path folder) throws IOException {
    Set<Secured> found = new LinkedHashSet<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted().toList()) {
        List<String> texts =
            file.toString().endsWith(".jsonl")
                ? Files.readAllLines(file)
                : file.toString().endsWith(".json") ? List.of(Files.readString(file)) : List.of();
        for (String text : texts) {
          JsonNode json = parsed(text);
          Map<String, String> supplied = new HashMap<>();
          for (Map.Entry<String, JsonNode> entry : json.path("contexts").properties()) {
            JsonNode context = entry.getValue();
            // Public vectors name a file in place of a large context.
            supplied.put(
                entry.getKey(),
                context.isTextual()
                    ? Files.readString(folder.resolve("public/contexts/" + context.asText()))
                    : context.toString());
          }
          search(json, supplied, found);
        }
      }
    }
    return new ArrayList<>(found);
  }

  private static void search(JsonNode json, Map<String, String> supplied, Set<Secured> found) {
    if (json instanceof ObjectNode object && json.path("proof").isContainerNode()) {
      found.add(new Secured(object, supplied));
    } else if (json.isTextual() && json.asText().startsWith("{")) {
      search(parsed(json.asText()), supplied, found);
    }
    json.forEach(item -> search(item, supplied, found));
  }

  private static JsonNode parsed(String text) {
    try {
      return Json.parse(text, Json.MAX_DEPTH);
    } catch (JsonException notJson) {
      return Json.object();
    }
  }
}
