package io.didstream.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonWriter;
import java.util.List;
import java.util.stream.IntStream;

/** The fast paths for JSON beside Jackson, on credentials' claims. They must earn their place. */
final class JsonSpeed {
  private static final int TEXTS = 1000;
  private static final int DEPTH = 64;

  private JsonSpeed() {}

  static void run(Results results) throws Exception {
    Corpus corpus = Corpus.ofBusyIssuers("EdDSA");
    List<String> texts = IntStream.range(0, TEXTS).mapToObj(i -> corpus.claims(i, "")).toList();
    List<String> escaped =
        texts.stream().map(text -> text.replace("Section", "\\\"Section\\\"")).toList();
    List<JsonNode> trees = texts.stream().map(text -> Json.parseArgument("", text, DEPTH)).toList();
    Race race =
        new Race(
            TEXTS,
            i -> Json.parse(texts.get(i), DEPTH).isObject(),
            i -> Json.parseWithJackson(texts.get(i), DEPTH).isObject(),
            i -> Json.parse(escaped.get(i), DEPTH).isObject(),
            i -> JsonWriter.textOf(trees.get(i)).equals(texts.get(i)),
            i -> trees.get(i).toString().equals(texts.get(i)));
    results.figure("reading a credential's claims", race.micros(0), "us");
    results.atLeast("  Jackson / didstream", race.ratio(1, 0), 1);
    results.figure("  declined at its last string, the worst case / Jackson", race.ratio(2, 1), "");
    results.figure("writing them", race.micros(3), "us");
    results.atLeast("  Jackson / didstream", race.ratio(4, 3), 1);
  }
}
