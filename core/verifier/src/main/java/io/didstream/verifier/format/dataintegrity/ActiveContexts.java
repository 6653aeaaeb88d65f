package io.didstream.verifier.format.dataintegrity;

import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.JsonLdOptions;
import com.apicatalog.jsonld.context.ActiveContext;
import com.apicatalog.jsonld.context.TermDefinition;
import com.apicatalog.jsonld.processor.ProcessingRuntime;
import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Contexts as Titanium has processed them, which costs more than expanding a credential does.
 * Titanium copies an active context before it changes one, so threads can share them.
 */
final class ActiveContexts {
  private static final int MOST_CONTEXTS = 256;
  private static final int MOST_URLS = 16;
  private static final int LONGEST_INLINE = 4096;

  /** Each active context has its own table of all terms. An Open Badge needs a few thousand. */
  private static final int MOST_SCOPED_TERMS = 1 << 17;

  /** Where a term's scoped context applies. Each has other rules for propagation and protection. */
  enum Scope {
    TYPE,
    PROPERTY_OF_OBJECT,
    PROPERTY_OF_SCALAR
  }

  /** The context and the definition are compared by identity. */
  private record Scoped(ActiveContext outer, String term, TermDefinition definition, Scope scope) {}

  private final JsonLdOptions options;
  private final Cache<List<String>, ActiveContext> byUrls =
      Caffeine.newBuilder().maximumSize(MOST_CONTEXTS).executor(Runnable::run).build();

  /** A sender can write any number of these, so they are kept where they evict no other kind. */
  private final Cache<String, ActiveContext> inline =
      Caffeine.newBuilder().maximumSize(MOST_CONTEXTS).executor(Runnable::run).build();

  private final Cache<Scoped, ActiveContext> scoped =
      Caffeine.newBuilder()
          .maximumWeight(MOST_SCOPED_TERMS)
          .<Scoped, ActiveContext>weigher((key, active) -> weight(key.outer()) + weight(active))
          .executor(Runnable::run)
          .build();

  ActiveContexts(JsonLdOptions options) {
    this.options = options;
  }

  private static int weight(@Nullable ActiveContext active) {
    return active == null ? 0 : 1 + active.getTerms().size() + weight(active.getPreviousContext());
  }

  /** The active context for a value of {@code @context}. */
  ActiveContext of(JsonNode context) throws JsonLdError {
    ActiveContext active = ofUrls(context);
    if (active != null) {
      return active;
    }
    String key = context.toString();
    active = inline.getIfPresent(key);
    if (active == null) {
      active = process(context);
      if (key.length() <= LONGEST_INLINE) {
        inline.put(key, active);
      }
    }
    return active;
  }

  /** The same for one that is nothing but a few URLs; null for any other. */
  @Nullable ActiveContext ofUrls(JsonNode context) throws JsonLdError {
    List<String> urls = new ArrayList<>();
    for (JsonNode entry : context.isArray() ? context : List.of(context)) {
      if (!entry.isTextual() || urls.size() == MOST_URLS) {
        return null;
      }
      urls.add(entry.asText());
    }
    ActiveContext active = byUrls.getIfPresent(urls);
    if (active == null) {
      active = process(context);
      byUrls.put(urls, active);
    }
    return active;
  }

  private ActiveContext process(JsonNode context) throws JsonLdError {
    return new ActiveContext(ProcessingRuntime.of(options))
        .newContext()
        .create(JakartaJson.of(context), null);
  }

  /** Applies a definition's scoped context to one that stems from {@link #ofUrls}. */
  ActiveContext scoped(ActiveContext outer, String term, TermDefinition definition, Scope scope)
      throws JsonLdError {
    Scoped key = new Scoped(outer, term, definition, scope);
    ActiveContext active = scoped.getIfPresent(key);
    if (active == null) {
      active =
          outer
              .newContext()
              .propagate(scope != Scope.TYPE)
              .overrideProtected(scope == Scope.PROPERTY_OF_OBJECT)
              .create(
                  definition.getLocalContext(),
                  outer.getTerm(term).map(TermDefinition::getBaseUrl).orElse(null));
      scoped.put(key, active);
    }
    return active;
  }
}
