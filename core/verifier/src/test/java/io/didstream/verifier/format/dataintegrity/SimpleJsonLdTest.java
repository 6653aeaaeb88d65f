package io.didstream.verifier.format.dataintegrity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.context.ActiveContext;
import com.apicatalog.jsonld.expansion.Expansion;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.testkit.Fixtures;
import io.didstream.verifier.format.dataintegrity.RdfCanonicalizer.Processor;
import io.didstream.verifier.format.dataintegrity.SecuredDocuments.Secured;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Budget;
import io.didstream.verifier.request.Limits;
import jakarta.json.JsonObject;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Compares {@link SimpleExpansion} and {@link SimpleGraph} with Titanium alone. {@code -Dinputs}
 * and {@code -Dseed} give a longer or another search, and {@code -Dcases} another folder of cases.
 */
class SimpleJsonLdTest {
  private static final int INPUTS = Integer.getInteger("inputs", 1000);
  private static final Path CASES =
      Path.of(System.getProperty("cases", "src/test/resources/cases"));
  private static final Limits LIMITS = new Limits(bound -> 10_000);
  private static final String V2 = "https://www.w3.org/ns/credentials/v2";

  private final RandomJsonLd random = new RandomJsonLd(Long.getLong("seed", 1));
  private final Map<Map<String, String>, Contexts> contextsOfCases = new HashMap<>();
  private int simpleExpansions;
  private int simpleGraphs;

  @Test
  void theCasesComeOutAsInTitanium() throws Exception {
    List<Secured> cases = SecuredDocuments.in(CASES);
    for (Secured secured : cases) {
      compare(secured.json(), contextsOf(secured), LIMITS);
    }
    requireBothWays(cases.size());
  }

  @Test
  void mutatedCredentialsComeOutAsInTitanium() throws Exception {
    List<Secured> cases = SecuredDocuments.in(CASES);
    for (int i = 0; i < INPUTS; i++) {
      Secured secured = random.any(cases);
      compare(random.mutated(secured.json()), contextsOf(secured), LIMITS);
    }
    requireBothWays(INPUTS);
  }

  /** The first documents under each context meet a cold cache, and the last a warm one. */
  @Test
  void documentsUnderRandomScopedContextsComeOutAsInTitanium() throws Exception {
    int each = 20;
    for (int i = 0; i < 4 * INPUTS; i += each) {
      Contexts contexts = new Contexts(Map.of(RandomJsonLd.URL, random.context()));
      for (int j = 0; j < each; j++) {
        compare(random.document(), contexts, LIMITS);
      }
    }
    requireBothWays(4 * INPUTS);
  }

  /**
   * Only a long random search meets these. Each row has the terms, and then a document's members.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'A':{'@context':{'@base':'https://b.example/'}}  | 'type':'A','b':{'id':'relative'}
          'A':{'@context':{'a':'@value'}}                  | 'type':'A','b':{'a':'x'}
          'a':'@type','A':{'@context':{'a':'urn:t:a'}},'B':{'@context':{'b':'urn:t:b'}} | 'type':'A','a':'B','b':1
          """)
  void rareScopesComeOutAsInTitanium(String terms, String members) throws Exception {
    String context = "{'@context':{'@vocab':'urn:v:','id':'@id','type':'@type'," + terms + "}}";
    compare(
        Fixtures.tree(Fixtures.json("{'@context':'%s'," + members + "}", RandomJsonLd.URL)),
        new Contexts(Map.of(RandomJsonLd.URL, Fixtures.json(context))),
        LIMITS);
  }

  @Test
  void theLabelsOfManyBlankNodesAreChargedAsInTitanium() throws Exception {
    ObjectNode document = Json.object().put("@context", V2);
    for (int i = 1; i <= 12; i++) {
      ObjectNode node = document.withArrayProperty("name").addObject();
      for (int statement = 0; statement < i; statement++) {
        node.withArrayProperty("name").add(statement);
      }
      compare(document, Contexts.SHIPPED, LIMITS);
    }
    assertThat(simpleGraphs).isEqualTo(9);
  }

  @Test
  void theLimitOnCharactersIsMetAtTheSameLength() throws Exception {
    Limits tight = new Limits(bound -> 20);
    List<Boolean> refused = new ArrayList<>();
    for (int length = 20_400; length < 20_440; length++) {
      ObjectNode document = Json.object().put("@context", V2).put("name", "x".repeat(length));
      refused.add(compare(document, Contexts.SHIPPED, tight).contains("too much work"));
    }
    assertThat(refused).startsWith(false).endsWith(true);
  }

  @Test
  void inlineContextsDoNotEvictNamedOnes() throws Exception {
    ActiveContexts contexts = new Contexts(Map.of()).active();
    JsonNode named = Fixtures.tree(Fixtures.json("['%s']", V2));
    ActiveContext first = contexts.of(named);
    for (int i = 0; i < 2000; i++) {
      // Caffeine keeps what is used most, so each is used more often than the named one.
      for (int use = 0; use < 4; use++) {
        contexts.of(Json.object().put("@vocab", "https://v.example/" + i + "/"));
      }
    }
    assertThat(contexts.of(named)).isSameAs(first);
  }

  private Contexts contextsOf(Secured secured) {
    return contextsOfCases.computeIfAbsent(secured.supplied(), Contexts::new);
  }

  /** A comparison shows nothing if nearly all inputs are left to Titanium, or none is. */
  private void requireBothWays(int inputs) {
    System.out.printf(
        "%d inputs, %d simple expansions, %d simple graphs%n",
        inputs, simpleExpansions, simpleGraphs);
    assertThat(simpleExpansions).isBetween(inputs / 10, inputs - 1);
    assertThat(simpleGraphs).isBetween(inputs / 10, simpleExpansions);
  }

  private String compare(JsonNode secured, Contexts contexts, Limits limits) throws Exception {
    ObjectNode document = JcsProofs.without(secured, "proof");
    compareExpansions(document, contexts);
    boolean sha384 = random.any(List.of(false, false, true));
    String simple = outcome(secured, contexts, limits, sha384, Processor.SIMPLE_FIRST);
    assertThat(simple)
        .as(() -> describe(secured, contexts))
        .isEqualTo(outcome(secured, contexts, limits, sha384, Processor.TITANIUM_ONLY));
    return simple;
  }

  /** Many documents are refused after their expansion, where a refusal could hide a difference. */
  private void compareExpansions(JsonNode document, Contexts contexts) throws JsonLdError {
    JsonNode context = document.path("@context");
    JsonNode body = JcsProofs.without(document, "@context");
    ActiveContext active;
    try {
      active = contexts.active().of(context);
    } catch (JsonLdError | RuntimeException unusable) {
      return;
    }
    JsonObject simple = SimpleExpansion.of(context, body, contexts.active());
    if (simple != null) {
      assertThat(simple.toString())
          .as(() -> describe(document, contexts))
          .isEqualTo(Expansion.with(active, JakartaJson.of(body), null, null).compute().toString());
      simpleExpansions++;
      GraphMeter meter = new GraphMeter(new Budget(LIMITS));
      simpleGraphs +=
          SimpleGraph.canonical(simple, Literals.Rounding.BINARY, "SHA-256", meter) == null ? 0 : 1;
    }
  }

  private static String describe(JsonNode json, Contexts contexts) {
    return json + " with " + contexts.definition(RandomJsonLd.URL);
  }

  /** The N-Quads, signed bytes or refusal, with the warnings and all that was charged. */
  private static String outcome(
      JsonNode secured, Contexts contexts, Limits limits, boolean sha384, Processor processor)
      throws IllegalAccessException {
    Budget budget = new Budget(limits);
    RdfCanonicalizer rdf =
        new RdfCanonicalizer(
            JcsProofs.without(secured, "proof"),
            contexts,
            limits,
            budget,
            processor,
            Literals.Rounding.BINARY);
    List<Object> outcome = new ArrayList<>();
    try {
      outcome.add(new String(rdf.ofDocument(sha384), UTF_8));
      for (JsonNode proof : Json.list(secured, "proof")) {
        rdf.signedForms(proof, sha384).forEach(form -> outcome.add(HexFormat.of().formatHex(form)));
      }
    } catch (Refusal refusal) {
      outcome.add(refusal.naming().problem());
    }
    outcome.add(rdf.warnings());
    // Titanium stops charging in the middle of a graph that is past a limit.
    for (Field spent : budget.graphShare() < 1 ? Budget.class.getDeclaredFields() : new Field[0]) {
      if (spent.getType() == long.class) {
        spent.setAccessible(true);
        outcome.add(spent.getName() + " " + spent.get(budget));
      }
    }
    return outcome.toString();
  }
}
