package io.didstream.app.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.Resolution;
import io.didstream.model.did.ResolutionError;
import io.didstream.testkit.Fixtures;
import io.didstream.topology.PipelineView.NamePage;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.ResolutionRecord;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DidListEndpointTest {
  private static final Map<String, String> STORED =
      Map.of(
          "did:web:a", "{\"id\":\"did:web:a\"}",
          "did:web:b", Resolution.failed(ResolutionError.NOT_FOUND, "404").toJson().toString(),
          "did:web:c", "{");

  private final Knowledge known =
      key -> {
        String value = STORED.get(key.toString());
        return value == null ? null : ResolutionRecord.of(Fixtures.bytes(value));
      };

  private JsonNode entriesOf(String... names) {
    NamePage page = new NamePage(List.of(names), null);
    byte[] body = new DidListEndpoint(known, name -> null).handle(page, true).body();
    return Fixtures.tree(new String(body, UTF_8)).path("entries");
  }

  @Test
  void shouldSayWhichEntriesHoldNoDocument() {
    assertThat(entriesOf("did:web:a", "did:web:b", "did:web:c"))
        .map(entry -> entry.path("error").textValue())
        .containsExactly(null, ResolutionError.NOT_FOUND.toString(), "unreadable");
  }

  @Test
  void shouldLeaveOutAnEntryThatWasJustDeleted() {
    assertThat(entriesOf("did:web:gone", "did:web:a")).hasSize(1);
  }
}
