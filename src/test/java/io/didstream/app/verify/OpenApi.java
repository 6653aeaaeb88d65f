package io.didstream.app.verify;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.didstream.app.http.RawClient.Answer;
import io.didstream.serdes.DidstreamSerdes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;

/** The OpenAPI file, and what it says of a request or an answer. */
final class OpenApi {
  static final JsonNode FILE = read();

  private static final String LOCATION = "classpath:io/didstream/serdes/openapi.json#";
  private static final SchemaRegistry SCHEMAS =
      SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

  private OpenApi() {}

  private static JsonNode read() {
    try {
      return new ObjectMapper().readTree(DidstreamSerdes.class.getResourceAsStream("openapi.json"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** {@code request} is a method and a path. */
  static List<String> faults(String request, Answer answer) {
    String response = follow(operation(request) + "/responses/" + answer.status());
    String type = answer.header("Content-Type").replaceFirst(";.*", "");
    String schema = response + "/content/" + type.replace("/", "~1") + "/schema";
    if (FILE.at(schema).isMissingNode()) {
      return List.of(request + " has no answer " + answer.status() + " of " + type);
    }
    if (FILE.at(response + "/headers").has("Retry-After")
        && answer.header("Retry-After").isEmpty()) {
      return List.of("Retry-After is missing");
    }
    return type.equals("application/json") ? faultsOfJson(schema, answer.body()) : List.of();
  }

  static List<String> faultsOfRequest(String request, String body) {
    return faultsOfJson(operation(request) + "/requestBody/content/application~1json/schema", body);
  }

  /** The pointer to what a {@code $ref} at this one refers to, or this one. */
  static String follow(String pointer) {
    return FILE.at(pointer).path("$ref").asText("#" + pointer).substring(1);
  }

  static String operation(String request) {
    String[] parts = request.split("[ ?]", -1);
    return "/paths/" + parts[1].replace("/", "~1") + "/" + parts[0].toLowerCase(Locale.ROOT);
  }

  private static List<String> faultsOfJson(String pointer, String json) {
    return SCHEMAS
        .getSchema(SchemaLocation.of(LOCATION + pointer))
        .validate(json, InputFormat.JSON)
        .stream()
        .map(Object::toString)
        .toList();
  }
}
