package io.didstream.verifier.format.dataintegrity;

import static io.didstream.verifier.format.dataintegrity.PlainJsonLd.invalid;
import static io.didstream.verifier.format.dataintegrity.PlainJsonLd.unsupported;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.JsonLdErrorCode;
import com.apicatalog.jsonld.expansion.Expansion;
import com.apicatalog.jsonld.processor.ToRdfProcessor;
import com.apicatalog.rdf.api.RdfConsumerException;
import com.apicatalog.rdf.api.RdfQuadConsumer;
import com.apicatalog.rdf.canon.RdfCanon;
import com.apicatalog.rdf.nquads.NQuadsWriter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.WarningCode;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Budget;
import io.didstream.verifier.request.Limits;
import jakarta.json.JsonArray;
import jakarta.json.JsonObject;
import jakarta.json.JsonValue;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The canonical N-Quads (RDFC-1.0) of one document and its proofs, once their JSON is shown to say
 * what the graph does.
 */
public final class RdfCanonicalizer {
  /**
   * Titanium's warnings quote claims. The logger is held, or its level would be collected with it.
   */
  private static final Logger TITANIUM_LOG = Logger.getLogger("com.apicatalog");

  /** Spruce's and other libraries sign these types under a context that they do not name. */
  private static final Map<String, String> SUITE_CONTEXTS =
      Map.of(
          "JsonWebSignature2020", "https://w3id.org/security/suites/jws-2020/v1",
          "Ed25519Signature2020", "https://w3id.org/security/suites/ed25519-2020/v1");

  private static final String REDEFINITION = JsonLdErrorCode.PROTECTED_TERM_REDEFINITION.name();
  private static final Pattern UNDEFINED_TERM = Pattern.compile("(?s)found \\[(.*)\\]\\. Change");

  static {
    TITANIUM_LOG.setLevel(Level.OFF);
  }

  private static final class BadTerm extends IllegalArgumentException {}

  /** Both give the same bytes or refusal, and charge the same. Tests compare them. */
  enum Processor {
    SIMPLE_FIRST,
    TITANIUM_ONLY
  }

  private final JsonNode document;
  private final Contexts contexts;
  private final Limits limits;
  private final Budget budget;
  private final Map<Boolean, byte[]> documentBySha384 = new HashMap<>();
  private final Processor processor;
  private final Literals.Rounding rounding;
  private @Nullable RdfCanonicalizer inDecimal;
  private boolean roundsTwoWays;
  private boolean sawInlineContext;
  private boolean sawRenamed;

  public RdfCanonicalizer(JsonNode document, Contexts contexts, Limits limits, Budget budget) {
    this(document, contexts, limits, budget, Processor.SIMPLE_FIRST, Literals.Rounding.BINARY);
  }

  RdfCanonicalizer(
      JsonNode document,
      Contexts contexts,
      Limits limits,
      Budget budget,
      Processor processor,
      Literals.Rounding rounding) {
    this.processor = processor;
    this.rounding = rounding;
    this.document = document;
    this.contexts = contexts;
    this.limits = limits;
    this.budget = budget;
  }

  /** One that reads proofs under this context, in place of the document's. */
  RdfCanonicalizer withContext(String context) {
    return new RdfCanonicalizer(
        Json.object().put("@context", context),
        contexts,
        limits,
        budget,
        processor,
        Literals.Rounding.BINARY);
  }

  Budget budget() {
    return budget;
  }

  Limits limits() {
    return limits;
  }

  Findings warnings() {
    Findings inline =
        sawInlineContext
            ? Findings.warning(
                WarningCode.INLINE_CONTEXT,
                "The document defines terms inline, and the signature covers their IRIs, not their"
                    + " names")
            : Findings.NONE;
    return sawRenamed
        ? inline.and(
            Findings.warning(
                WarningCode.PREFIXED_NAME,
                "The document names a member with a prefix, and another context has another name"
                    + " for it, under which it may have been issued"))
        : inline;
  }

  /**
   * What a proof may have signed: two forms, where signers round one of its numbers differently.
   */
  List<byte[]> signedForms(JsonNode proof, boolean sha384) throws Refusal {
    byte[] first = signedBytes(proof, sha384);
    if (!roundsTwoWays) {
      return List.of(first);
    }
    if (inDecimal == null) {
      // The values have been counted once, and are no more the second time.
      inDecimal =
          new RdfCanonicalizer(
              document, contexts, limits, budget, processor, Literals.Rounding.DECIMAL);
    }
    return List.of(first, inDecimal.signedBytes(proof, sha384));
  }

  /** What a proof signs: the hash of its options, then that of the document. */
  public byte[] signedBytes(JsonNode proof, boolean sha384) throws Refusal {
    byte[] graph = ofDocument(sha384);
    return JcsProofs.hashes(ofProof(proof, sha384), graph, sha384);
  }

  public byte[] ofDocument(boolean sha384) throws Refusal {
    if (!documentBySha384.containsKey(sha384)) {
      documentBySha384.put(sha384, canonical(document, GraphAgreement.OF_DOCUMENT, sha384));
    }
    return requireNonNull(documentBySha384.get(sha384));
  }

  /** A proof's options are read under its document's context, and then its own. */
  public byte[] ofProof(JsonNode proof, boolean sha384) throws Refusal {
    ObjectNode options = JcsProofs.without(proof, "proofValue").without(List.of("jws", "@context"));
    if (options
        .valueStream()
        .anyMatch(
            value -> value.isObject() || value.valueStream().anyMatch(JsonNode::isContainerNode))) {
      throw unsupported("A proof holds an object, in which it could hide its own terms", "proof");
    }
    List<JsonNode> own = Json.list(proof, "@context");
    Set<JsonNode> both = new LinkedHashSet<>(own);
    List<JsonNode> outer = Json.list(document, "@context");
    outer.forEach(both::remove);
    try {
      return under(Stream.concat(outer.stream(), both.stream()).toList(), options, sha384);
    } catch (Refusal refusal) {
      // Its own may define anew what the document's protects. Its signer then used that alone.
      if (both.isEmpty() || !refusal.problem().message().endsWith(REDEFINITION)) {
        throw refusal;
      }
      return under(own, options, sha384);
    }
  }

  private byte[] under(List<JsonNode> entries, ObjectNode options, boolean sha384) throws Refusal {
    ArrayNode context = JsonNodeFactory.instance.arrayNode().addAll(entries);
    String type = options.path("type").asText();
    String ofSuite = SUITE_CONTEXTS.get(type);
    if (ofSuite != null
        && !Json.holds(document, "@context", ofSuite)
        && !new ContextTerms(entries, contexts::definition).has(type)) {
      context.add(ofSuite);
    }
    return canonical(options.set("@context", context), GraphAgreement.OF_PROOF, sha384);
  }

  private byte[] canonical(JsonNode json, Map<String, String> guarded, boolean sha384)
      throws Refusal {
    PlainJsonLd plain = new PlainJsonLd(contexts);
    String path = guarded.equals(GraphAgreement.OF_PROOF) ? "proof" : "";
    plain.check(json, path);
    budget.spendGraphValues(rounding == Literals.Rounding.BINARY ? plain.values() : 0);
    roundsTwoWays |= plain.roundsTwoWays();
    sawInlineContext |= plain.hasInlineContext();
    try {
      JsonObject expanded = expand(json);
      sawRenamed |= plain.checkNames();
      GraphAgreement.check(json, expanded, guarded, plain.prefixedNames(), contexts, path);
      String quads = quadsOf(expanded, sha384 ? "SHA-384" : "SHA-256");
      byte[] bytes = quads.getBytes(UTF_8);
      // Half of a surrogate pair would be signed as a question mark.
      if (!new String(bytes, UTF_8).equals(quads)) {
        throw invalid("It has half of a surrogate pair, which no signature covers", null);
      }
      return bytes;
    } catch (BadTerm e) {
      throw invalid(
          "It has an IRI with a control character, a quote, \\, < or >",
          MemberPaths.find(json, (name, value) -> endsATerm(name)));
    } catch (GraphMeter.Exhausted e) {
      throw limits.pastLimit(
          Bound.GRAPH_SIZE, "The document's graph takes too much work to canonicalize");
    } catch (JsonLdError e) {
      throw refusalFor(e, json, path);
    } catch (RdfConsumerException | RuntimeException e) {
      // Titanium reports some bad input through unchecked exceptions, and its own faults too.
      throw unsupported(
          "It cannot be read as JSON-LD, as when an id has the form of a keyword",
          MemberPaths.find(
              json, (name, value) -> !name.startsWith("@") && value.asText().startsWith("@")));
    }
  }

  private JsonObject expand(JsonNode json) throws JsonLdError, Refusal {
    JsonNode context = json.path("@context");
    JsonNode body = JcsProofs.without(json, "@context");
    JsonValue expanded =
        processor == Processor.SIMPLE_FIRST
            ? SimpleExpansion.of(context, body, contexts.active())
            : null;
    if (expanded == null) {
      expanded =
          Expansion.with(contexts.active().of(context), JakartaJson.of(body), null, null).compute();
    }
    if (!(expanded instanceof JsonObject node)) {
      throw invalid("It expands to nothing", "@context");
    }
    return node;
  }

  private String quadsOf(JsonObject expanded, String hash)
      throws JsonLdError, RdfConsumerException, Refusal {
    GraphMeter meter = new GraphMeter(budget);
    String simple =
        processor == Processor.SIMPLE_FIRST
            ? SimpleGraph.canonical(expanded, rounding, hash, meter)
            : null;
    if (simple != null) {
      return simple;
    }
    RdfCanon canon = RdfCanon.create(meter.digest(hash), meter::step);
    NumberedStatements statements = new NumberedStatements(rounding, meter);
    JsonArray nodes =
        JakartaJson.PROVIDER.createArrayBuilder().add(statements.split(expanded)).build();
    ToRdfProcessor.toRdf(bounded(statements.joining(canon), meter), nodes, contexts.options());
    String dropped = statements.dropped();
    if (dropped != null) {
      throw invalid(
          "It has a value that is not in its graph, and so not signed",
          GraphAgreement.lastSegment(dropped));
    }
    StringWriter quads = new StringWriter();
    canon.provide(new NQuadsWriter(quads));
    return quads.toString();
  }

  /** N-Quads has IRIs and tags as they stand, so with these one could pass for whole statements. */
  static boolean endsATerm(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c == '<' || c == '>' || c == '"' || c == '\\') {
        return true;
      }
    }
    return false;
  }

  private static Refusal refusalFor(JsonLdError error, JsonNode json, String path) {
    JsonNode placed = path.isEmpty() ? json : Json.object().set(path, json);
    String notJsonLd = "It is not valid JSON-LD: " + error.getCode().name();
    return switch (error.getCode()) {
      case LOADING_REMOTE_CONTEXT_FAILED ->
          unsupported("A context names another that is not known here", "@context");
      case CONTEXT_OVERFLOW -> unsupported("Its contexts name each other too deeply", "@context");
      case UNDEFINED_TERM -> {
        Matcher term = UNDEFINED_TERM.matcher(String.valueOf(error.getMessage()));
        yield invalid(
            "It has a member that no context defines, and so no signature covers",
            term.find() ? MemberPaths.join(path, term.group(1)) : null);
      }
      case INVALID_KEYWORD_ID_VALUE ->
          invalid(
              "It has an id that is no URI, nor even a string",
              MemberPaths.find(placed, (name, value) -> name.equals("id") && !value.isTextual()));
      case INVALID_TYPE_VALUE ->
          invalid(
              "It has a type that is no string",
              MemberPaths.find(
                  placed,
                  (name, value) -> name.equals("type") && !value.isTextual() && !value.isArray()));
      case INVALID_VALUE_OBJECT,
          INVALID_VALUE_OBJECT_VALUE,
          INVALID_TYPED_VALUE,
          INVALID_BASE_DIRECTION,
          INVALID_LANGUAGE_TAGGED_STRING,
          INVALID_LANGUAGE_TAGGED_VALUE ->
          invalid(
              notJsonLd,
              MemberPaths.find(
                  placed,
                  (name, value) -> value.has("@value") && !PlainJsonLd.isWellFormedText(value)));
      default -> invalid(notJsonLd, MemberPaths.join(path, "@context"));
    };
  }

  private static RdfQuadConsumer bounded(RdfQuadConsumer canon, GraphMeter meter) {
    return (subject, predicate, object, datatype, language, direction, graph) -> {
      // The predicate was counted when its statement was numbered.
      meter.characters(
          Stream.of(subject, object, datatype, graph)
              .filter(Objects::nonNull)
              .mapToLong(String::length)
              .sum());
      boolean isLiteral = datatype != null;
      if (Stream.of(subject, predicate, isLiteral ? null : object, datatype, language, graph)
          .anyMatch(term -> term != null && endsATerm(term))) {
        throw new BadTerm();
      }
      return canon.quad(subject, predicate, object, datatype, language, direction, graph);
    };
  }
}
