package io.didstream.verifier.format.dataintegrity;

import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.context.ActiveContext;
import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Budget;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Expands a credential's types under its own contexts, whatever secures it. */
public record TypeIris(Contexts contexts) {

  /** Throws {@code unsupported} if a context is not known, or cannot be used. */
  public Set<String> of(JsonNode credential, Budget budget) throws Refusal {
    JsonNode context = credential.path("@context");
    List<JsonNode> types = Json.list(credential, "type");
    // Nothing else bounds the work of a JWT's inline contexts.
    PlainJsonLd plain = new PlainJsonLd(contexts);
    plain.check(Json.object().set("@context", context), "");
    budget.spendGraphValues(plain.values() + types.size());
    try {
      ActiveContext active = contexts.active().of(context);
      Set<String> iris = new HashSet<>();
      for (JsonNode type : types) {
        iris.add(active.uriExpansion().vocab(true).expand(type.asText()));
      }
      return iris;
    } catch (JsonLdError e) {
      throw new Refusal(
          ErrorCode.UNSUPPORTED,
          "The credential's contexts cannot be processed, so the IRIs of its types are not known");
    }
  }
}
