package io.didstream.verifier.format.dataintegrity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.JsonLdErrorCode;
import com.apicatalog.jsonld.JsonLdOptions;
import com.apicatalog.jsonld.document.Document;
import com.apicatalog.jsonld.document.JsonDocument;
import com.apicatalog.jsonld.uri.UriValidationPolicy;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.Sha256;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.verifier.problem.Refusal;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The JSON-LD contexts that are known. None is ever fetched, and each is parsed once. */
public final class Contexts {
  public static final Contexts SHIPPED = new Contexts(Map.of());

  /** The contexts that verification itself builds on. An operator may replace any other. */
  private static final Set<String> FIXED =
      Set.of(
          "https://www.w3.org/2018/credentials/v1",
          "https://www.w3.org/ns/credentials/v2",
          "https://www.w3.org/ns/credentials/undefined-terms/v2",
          "https://www.w3.org/2018/credentials/examples/v1",
          "https://www.w3.org/ns/odrl.jsonld",
          "https://w3id.org/security/data-integrity/v1",
          "https://w3id.org/security/data-integrity/v2",
          "https://w3id.org/security/multikey/v1",
          "https://w3id.org/vc/status-list/2021/v1",
          "https://www.w3.org/ns/credentials/status/v1",
          "https://w3id.org/security/suites/ed25519-2018/v1",
          "https://w3id.org/security/suites/ed25519-2020/v1",
          "https://w3id.org/security/suites/jws-2020/v1",
          "https://www.w3.org/ns/credentials/examples/v2");

  /** How the name of a pinned inline context starts, where a supplied context has its URL. */
  private static final String PINNED = "inline:";

  /** A URL that can stand in a command for a shell. It comes from a token. */
  private static final Pattern PLAIN_URL = Pattern.compile("https://[\\w.:/%~+-]{1,200}");

  private final Map<String, String> supplied;
  private final Set<JsonNode> pinned = new HashSet<>();
  private final Map<String, Document> documents = new ConcurrentHashMap<>();
  private final Map<String, Set<String>> references = new ConcurrentHashMap<>();
  private final Map<String, JsonNode> definitions = new ConcurrentHashMap<>();
  private volatile ContextTerms.@Nullable Index allTerms;
  private volatile @Nullable ActiveContexts active;

  /** Adds the operator's own; throws {@link IllegalArgumentException} if one cannot be used. */
  public Contexts(Map<String, String> more) {
    supplied = Map.copyOf(more);
    more.forEach(
        (url, text) -> {
          JsonNode json = parse(url, text);
          if (FIXED.contains(url)) {
            throw new IllegalArgumentException(
                "the context " + Text.clip(url) + " ships with didstream, and cannot be replaced");
          }
          if (url.startsWith(PINNED)) {
            pinned.add(json.path("@context"));
          }
        });
  }

  /** Reads a context document; throws {@link IllegalArgumentException} if the text is not one. */
  public static JsonNode parse(String url, String text) {
    String subject = "the context " + Text.clip(url);
    try {
      JsonNode json = Json.parse(Text.trim(text), 64);
      if (!json.has("@context")) {
        throw new IllegalArgumentException(subject + " has no @context");
      }
      return json;
    } catch (JsonException e) {
      throw new IllegalArgumentException(subject + " " + e.getMessage());
    }
  }

  /** The URLs that a context document names. A processor ignores all of it but its context. */
  public static Set<String> namedBy(JsonNode document) {
    return ContextReferences.in(Json.object().set("@context", document.get("@context"))).urls();
  }

  /** The name under which an inline context is supplied. */
  public static String pinnedName(JsonNode context) {
    return PINNED + HexFormat.of().formatHex(Sha256.of(context.toString().getBytes(UTF_8)));
  }

  public boolean knows(String url) {
    return isSupplied(url) || ShippedContexts.has(url);
  }

  boolean isSupplied(String url) {
    return supplied.containsKey(url);
  }

  boolean hasSupplied() {
    return !supplied.isEmpty();
  }

  /** Whether the operator has supplied this inline context. */
  boolean isPinned(JsonNode context) {
    return !pinned.isEmpty() && pinned.contains(context);
  }

  /** The exact text of a context that is known. */
  String text(String url) {
    String own = supplied.get(url);
    return own != null ? own : ShippedContexts.text(url);
  }

  /** The known contexts that a document names, directly or through others. */
  public Set<String> usedBy(JsonNode document) {
    Set<String> urls = withThoseNamed(ContextReferences.in(document).urls());
    urls.removeIf(url -> !knows(url));
    return urls;
  }

  /** Refuses an entry of {@code @context} unless each context that it leads to is known. */
  void requireKnown(JsonNode entry) throws Refusal {
    if (entry.isTextual() && supplied.isEmpty() && ShippedContexts.has(entry.asText())) {
      return;
    }
    for (String url : withThoseNamed(namedBy(Json.object().set("@context", entry)))) {
      if (!knows(url)) {
        throw new Refusal(
            ErrorCode.UNSUPPORTED,
            "The context "
                + Text.clip(url)
                + " is not known here, and none is fetched for a token. If you trust it, run"
                + " didstream contexts add "
                + (PLAIN_URL.matcher(url).matches() ? url : "TOKEN_FILE")
                + " --contexts DIR, and verify with --contexts DIR");
      }
    }
  }

  private Set<String> withThoseNamed(Set<String> urls) {
    Set<String> all = new LinkedHashSet<>();
    Queue<String> next = new ArrayDeque<>(urls);
    for (String url = next.poll(); url != null; url = next.poll()) {
      if (all.add(url) && knows(url)) {
        next.addAll(references.computeIfAbsent(url, key -> namedBy(parse(key, text(key)))));
      }
    }
    return all;
  }

  private Document documentOf(String url) {
    return JsonDocument.of(JakartaJson.of(parse(url, text(url))).asJsonObject());
  }

  /** The value of a context's {@code @context}; missing if it is not known. */
  JsonNode definition(String url) {
    return knows(url)
        ? definitions.computeIfAbsent(url, key -> parse(key, text(key)).path("@context"))
        : MissingNode.getInstance();
  }

  /** The terms of every context at hand. Only prefixes and supplied contexts need them. */
  ContextTerms.Index allTerms() {
    ContextTerms.Index terms = allTerms;
    if (terms == null) {
      List<JsonNode> urls =
          Stream.concat(ShippedContexts.urls(), supplied.keySet().stream())
              .<JsonNode>map(TextNode::valueOf)
              .toList();
      terms = new ContextTerms(urls, this::definition).index(Long.MAX_VALUE);
      allTerms = terms;
    }
    return terms;
  }

  JsonLdOptions options() {
    JsonLdOptions options =
        new JsonLdOptions(
            (url, unused) -> {
              if (!knows(url.toString())) {
                throw new JsonLdError(JsonLdErrorCode.LOADING_REMOTE_CONTEXT_FAILED);
              }
              return documents.computeIfAbsent(url.toString(), this::documentOf);
            });
    // Titanium's own caches are not safe for many threads.
    options.setContextCache(null);
    options.setDocumentCache(null);
    options.setUndefinedTermsPolicy(JsonLdOptions.ProcessingPolicy.Fail);
    // What fails validation would be left out of the graph, and so go unsigned.
    options.setUriValidation(UriValidationPolicy.None);
    return options;
  }

  /** Made at first use, since most programs meet no RDF suite. */
  ActiveContexts active() {
    ActiveContexts contexts = active;
    if (contexts == null) {
      contexts = new ActiveContexts(options());
      active = contexts;
    }
    return contexts;
  }
}
