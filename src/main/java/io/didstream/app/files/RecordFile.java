package io.didstream.app.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.app.console.CommandException;
import io.didstream.app.settings.SpellChecker;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.JsonFile;
import io.didstream.model.text.PlainJsonReader;
import io.didstream.model.text.Text;
import io.didstream.verifier.Request;
import io.didstream.verifier.request.Options;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads records of the form {@code {"key", "value", "headers"}}, one at a time. */
public final class RecordFile {
  /** Starts the reason for text that is not JSON. */
  static final String BROKEN = "starts JSON that ";

  private static final List<String> HEADERS = List.of("headers");

  private RecordFile() {}

  public static void read(LineReader lines, Consumer<Entry> each) {
    read(lines, false, each);
  }

  /** Also accepts a bare DID document or resolution result, which is keyed by its id. */
  public static void readResolutions(LineReader lines, Consumer<Entry> each) {
    read(lines, true, each);
  }

  private static void read(LineReader lines, boolean documents, Consumer<Entry> each) {
    JsonSplitter values = new JsonSplitter(lines);
    for (JsonSplitter.Value value = values.next(); value != null; value = values.next()) {
      each.accept(
          value.fault() != null
              ? new Entry.Unreadable(value.line(), value.fault())
              : entry(value, documents));
    }
  }

  static Entry entry(long line, String text) {
    return text.startsWith("{")
        ? entry(new JsonSplitter.Value(line, text, null), false)
        : new Entry.Unreadable(line, "is not a JSON object");
  }

  private static Entry entry(JsonSplitter.Value value, boolean documents) {
    Entry usual = usualItem(value);
    if (usual != null) {
      return usual;
    }
    try (JsonParser parser = Json.parser(value.text())) {
      return item(parser, value, documents);
    } catch (JsonProcessingException e) {
      return new Entry.Unreadable(value.line(), syntaxFault(value.line(), value.text()));
    } catch (IOException | IllegalArgumentException e) {
      return new Entry.Unreadable(value.line(), CommandException.reason(e));
    }
  }

  /** A fast path for a record of a key, a value and headers, all plain strings; else null. */
  private static @Nullable Entry usualItem(JsonSplitter.Value source) {
    JsonNode record = PlainJsonReader.read(source.text(), 2);
    if (record == null) {
      return null;
    }
    String key = Json.text(record, "key");
    String value = Json.text(record, "value");
    JsonNode named = record.path("headers");
    if (value == null || record.size() != 1 + (key == null ? 0 : 1) + (named.isObject() ? 1 : 0)) {
      return null;
    }
    List<Request.Header> headers = new ArrayList<>(named.size());
    for (Map.Entry<String, JsonNode> header : named.properties()) {
      if (!header.getValue().isTextual()) {
        return null;
      }
      headers.add(Request.Header.of(header.getKey(), header.getValue().asText()));
    }
    String keyJson = key == null ? null : "\"" + key + "\"";
    return new Entry.Item(source.line(), key, keyJson, value.getBytes(UTF_8), headers);
  }

  static String syntaxFault(long line, String text) {
    try {
      new JsonFile(text, line).parse(Json.MAX_DEPTH);
      return "is not a JSON object";
    } catch (JsonException e) {
      return BROKEN + e.getMessage();
    }
  }

  /** Keeps the value's original text, so that the verifier sees any malformed JSON in it. */
  private static Entry item(JsonParser parser, JsonSplitter.Value source, boolean documents)
      throws IOException {
    String text = source.text();
    Set<String> seen = new HashSet<>();
    String key = null;
    String keyJson = null;
    String documentId = null;
    String issuer = null;
    String misplaced = null;
    byte[] value = null;
    byte[] binaryKey = null;
    List<Request.Header> headers = List.of();
    parser.nextToken();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      if (!seen.add(name)) {
        throw new IllegalArgumentException("has " + Text.clip(name) + " twice");
      }
      parser.nextToken();
      switch (name) {
        case "key" -> {
          String string = parser.currentToken() == JsonToken.VALUE_STRING ? parser.getText() : null;
          keyJson = Json.currentText(parser, text).replace('\n', ' ');
          key = string != null ? string : keyJson.equals("null") ? null : keyJson;
        }
        case "value" -> value = bytes(parser, text);
        case "keyBase64" -> binaryKey = base64(parser, name);
        case "valueBase64" -> value = base64(parser, name);
        case "headers" -> headers = headers(parser, text);
        case "id" -> documentId = Json.currentText(parser, text);
        case "issuer" -> {
          issuer = Json.currentText(parser, text);
          misplaced = name; // In a record of a token, it is an option out of place.
        }
        case "didDocument" -> documentId = idIn(Json.currentText(parser, text));
        default -> {
          // Ignoring a misplaced option would silently skip a check that the sender asked for.
          if (SpellChecker.nearest(name, HEADERS) != null) {
            throw new IllegalArgumentException(
                "has a member " + Text.clip(name) + "; options belong under \"headers\"");
          }
          if (Options.isMistakenForOne(name)) {
            misplaced = name;
          }
          parser.skipChildren();
        }
      }
    }
    for (String member : List.of("key", "value")) {
      if (seen.contains(member) && seen.contains(member + "Base64")) {
        throw new IllegalArgumentException("has both " + member + " and " + member + "Base64");
      }
    }
    if (seen.contains("value") || seen.contains("valueBase64")) {
      if (misplaced != null) {
        headers =
            Stream.concat(
                    Stream.of(Request.Header.of(Options.MISPLACED, misplaced)), headers.stream())
                .toList();
      }
      return binaryKey == null
          ? new Entry.Item(source.line(), key, keyJson, value, headers)
          : new Entry.Item(source.line(), null, null, value, headers, binaryKey);
    }
    documentId = seen.contains("jwks") && issuer != null ? issuer : documentId;
    if (documents && documentId == null && (seen.contains("keys") || seen.contains("jwks_uri"))) {
      throw new IllegalArgumentException(
          (seen.contains("keys")
                  ? "is a JWK set, which names no issuer; give it"
                  : "is metadata with no jwks; give the JWK set at its jwks_uri")
              + " as URL=FILE, with the issuer's URL");
    }
    if (documents && documentId != null) {
      return new Entry.Item(
          source.line(), stringOf(documentId), documentId, text.getBytes(UTF_8), List.of());
    }
    throw new IllegalArgumentException(
        documents ? "has neither a \"value\" nor a document's \"id\"" : "has no \"value\"");
  }

  private static @Nullable String idIn(String document) throws IOException {
    try (JsonParser parser = Json.parser(document)) {
      parser.nextToken();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        if (name.equals("id")) {
          return Json.currentText(parser, document);
        }
        parser.skipChildren();
      }
      return null;
    }
  }

  private static String stringOf(String json) throws IOException {
    try (JsonParser parser = Json.parser(json)) {
      parser.nextToken();
      return parser.getText();
    }
  }

  private static List<Request.Header> headers(JsonParser parser, String text) throws IOException {
    List<Request.Header> headers = new ArrayList<>();
    if (parser.currentToken() == JsonToken.VALUE_NULL) {
      return headers;
    }
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      throw new IllegalArgumentException(
          "has \"headers\" that are not an object of names and values");
    }
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      parser.nextToken();
      headers.add(new Request.Header(name, bytes(parser, text)));
    }
    return headers;
  }

  /** Takes either alphabet of RFC 4648, with or without padding. */
  private static byte @Nullable [] base64(JsonParser parser, String member) throws IOException {
    if (parser.currentToken() == JsonToken.VALUE_NULL) {
      return null;
    }
    String fault = "has a " + member + " that is not a string in base64";
    if (parser.currentToken() != JsonToken.VALUE_STRING) {
      throw new IllegalArgumentException(fault);
    }
    try {
      return Base64.getDecoder()
          .decode(parser.getText().replace('-', '+').replace('_', '/').replaceAll("\\s", ""));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(fault);
    }
  }

  private static byte @Nullable [] bytes(JsonParser parser, String text) throws IOException {
    return switch (parser.currentToken()) {
      case VALUE_NULL -> null;
      case VALUE_STRING -> parser.getText().getBytes(UTF_8);
      default -> Json.currentText(parser, text).getBytes(UTF_8);
    };
  }
}
