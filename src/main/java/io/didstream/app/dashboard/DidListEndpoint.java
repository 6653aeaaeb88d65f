package io.didstream.app.dashboard;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.app.http.Response;
import io.didstream.model.did.Freshness;
import io.didstream.model.did.Resolution;
import io.didstream.model.did.ResolutionKey;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.topology.PipelineView;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.ResolutionRecord;
import java.time.Instant;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Serves {@code /api/dids}: one page of the DIDs and HTTPS issuers in this instance's store. */
record DidListEndpoint(Knowledge known, Function<String, @Nullable Instant> fedAt) {
  static final int PAGE_SIZE = 25;

  /** A result that holds only an error is small, and parsing a page of large documents is dear. */
  private static final int MAX_PARSED_BYTES = 16 << 10;

  Response handle(PipelineView.NamePage page, boolean complete) {
    ObjectNode json = Json.object().put("next", page.next()).put("complete", complete);
    ArrayNode entries = json.putArray("entries");
    for (String name : page.names()) {
      ResolutionKey key = ResolutionKey.parse(name);
      ResolutionRecord record = key == null ? known.issuerKeys(name) : known.resolution(key);
      if (record == null) {
        continue; // It was deleted after its name was read.
      }
      ObjectNode entry = entries.addObject().put("did", name).put("error", errorIn(record));
      Freshness freshness = record.freshness();
      if (freshness == null) {
        entry.put("source", "fed").put("since", Objects.toString(fedAt.apply(name), null));
      } else {
        entry
            .put("source", "fetched")
            .put("since", freshness.checkedAt().toString())
            .put("failure", freshness.failure());
      }
    }
    return Response.json(json);
  }

  private static @Nullable String errorIn(ResolutionRecord record) {
    try {
      return record.value().length > MAX_PARSED_BYTES
          ? null
          : Objects.toString(Resolution.parse(record.value(), Json.MAX_DEPTH).error(), null);
    } catch (JsonException e) {
      return "unreadable";
    }
  }
}
