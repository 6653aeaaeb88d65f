package io.didstream.app.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.app.http.AsyncRoute;
import io.didstream.app.http.Call;
import io.didstream.app.http.Response;
import io.didstream.app.verify.VerifyService;
import io.didstream.app.verify.VerifyService.Reply;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.Text;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.verifier.Request;
import io.didstream.verifier.request.Options;
import io.didstream.verifier.token.CopiedToken;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Serves {@code /api/verify}: verifies a pasted token against the stores, and publishes nothing.
 */
record VerifyEndpoint(VerifyService service, Redactor redactor, Duration lookupTimeout) {
  private static final int COST = 20;

  AsyncRoute route(int maxBodyBytes) {
    return new AsyncRoute(COST, maxBodyBytes, call -> service.submit(() -> read(call)));
  }

  VerifyService.Plan read(Call call) {
    if (!call.isJson()) {
      return new Reply(Response.NOT_JSON);
    }
    JsonNode json;
    try {
      json = Json.parse(requireNonNullElse(Text.decode(call.body()), ""), 2);
    } catch (JsonException e) {
      return new Reply(Response.text(400, "The request " + e.getMessage()));
    }
    String token = Json.text(json, "token");
    // Refuse options outside "headers": ignoring one would silently skip its check.
    if (token == null
        || json.propertyStream().map(Map.Entry::getKey).anyMatch(Options::isMistakenForOne)
        || (json.hasNonNull("headers") && !json.path("headers").isObject())) {
      return new Reply(Response.text(400, "Send {\"token\": \"...\", \"headers\": {...}}"));
    }
    List<Request.Header> headers = new ArrayList<>();
    json.path("headers")
        .forEachEntry((name, value) -> headers.add(Request.Header.of(name, value.asText())));
    String value = service.verifier().expectsResponse(headers) ? token : CopiedToken.tidy(token);
    return new VerifyService.Verify(
        new Request(value.getBytes(UTF_8), headers, null),
        Set.of(),
        lookupTimeout,
        verdict ->
            Response.json(
                redactor.of(DidstreamSerdes.verdict().serializer().serialize("", verdict))));
  }
}
