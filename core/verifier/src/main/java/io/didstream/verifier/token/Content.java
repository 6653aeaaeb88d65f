package io.didstream.verifier.token;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.didstream.model.text.JsonWriter;
import org.jspecify.annotations.Nullable;

/**
 * What a token says.
 *
 * @param claims what the checks read, by the names of JWTs and credentials; a node with no members
 *     unless it says a JSON object
 * @param text the JSON for the verdict
 * @param payload the signed bytes in base64url, unless they are that JSON
 * @param data what the verdict gives and paths select from, in a format where its names mean
 *     nothing to the checks; null where that is the claims
 * @param fixed the JWT claims that no holder can withhold or rename; a missing node if none
 */
public record Content(
    JsonNode claims,
    @Nullable String text,
    @Nullable String payload,
    ArrayOrder order,
    @Nullable JsonNode data,
    JsonNode fixed) {
  public Content(
      JsonNode claims, @Nullable String text, @Nullable String payload, ArrayOrder order) {
    this(claims, text, payload, order, null, MissingNode.getInstance());
  }

  public Content withFixed(JsonNode signed) {
    return new Content(claims, text, payload, order, data, signed);
  }

  /** Data that is kept apart from the claims, so that none of it can pose as one. */
  public static Content apart(JsonNode claims, JsonNode data) {
    return new Content(
        claims,
        JsonWriter.textOf(data),
        null,
        ArrayOrder.AS_WRITTEN,
        data,
        MissingNode.getInstance());
  }

  public static Content of(JsonNode claims, ArrayOrder order) {
    return new Content(claims, JsonWriter.textOf(claims), null, order);
  }
}
