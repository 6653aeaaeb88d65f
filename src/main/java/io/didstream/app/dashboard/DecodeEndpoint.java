package io.didstream.app.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.app.http.Response;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.Sha256;
import io.didstream.model.text.Text;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import io.didstream.verifier.token.CopiedToken;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;

/**
 * Serves {@code /api/decode}: what is written in a pasted token. It has no decryption keys and
 * reads no store, so it shows only what the caller could read alone, and needs no {@link Redactor}.
 */
final class DecodeEndpoint {
  private final Verifier withoutKeys;
  private final Semaphore permits = new Semaphore(2);

  DecodeEndpoint(VerifierSettings settings) {
    withoutKeys = new Verifier(settings.withoutDecryptionKeys().withTableBytes(0));
  }

  /** Takes the body of {@code /api/verify}. By the hash, a page ties the answer to a verdict. */
  Response handle(byte[] body) {
    JsonNode json;
    try {
      json = Json.parse(requireNonNullElse(Text.decode(body), ""), 2);
    } catch (JsonException e) {
      return Response.text(400, "The request " + e.getMessage());
    }
    String token = Json.text(json, "token");
    if (token == null) {
      return Response.text(400, "Send {\"token\": \"...\"}");
    }
    List<Request.Header> headers = new ArrayList<>();
    json.path("headers")
        .forEachEntry((name, value) -> headers.add(Request.Header.of(name, value.asText())));
    if (!permits.tryAcquire()) {
      return Response.text(429, "Other tokens are being decoded; try again in a moment");
    }
    try {
      byte[] value =
          (withoutKeys.expectsResponse(headers) ? token : CopiedToken.tidy(token)).getBytes(UTF_8);
      ObjectNode answer = Json.object().put("tokenHash", Sha256.label(Sha256.of(value)));
      return Response.json(answer.set("token", withoutKeys.decode(value)));
    } finally {
      permits.release();
    }
  }
}
