package io.didstream.model.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes JSON exactly as Jackson does, in a fraction of the time and without loading its mapper.
 * The caller writes the punctuation, and so answers for the structure.
 */
public final class JsonWriter {
  private static final String SHORT_ESCAPES = "\"\\\b\t\n\f\r";
  private static final String THEIR_LETTERS = "\"\\btnfr";
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private final StringBuilder out;
  private final boolean escapesSurrogates;

  private JsonWriter(int capacity, boolean escapesSurrogates) {
    out = new StringBuilder(capacity);
    this.escapesSurrogates = escapesSurrogates;
  }

  /** A writer for {@link #toBytes}. It escapes surrogates, since a lone one has no UTF-8 form. */
  public static JsonWriter ofBytes(int capacity) {
    return new JsonWriter(capacity, true);
  }

  /** The same text as {@link JsonNode#toString}. */
  public static String textOf(JsonNode json) {
    return json.isMissingNode() ? "" : new JsonWriter(256, false).tree(json).out.toString();
  }

  /** Writes the program's own text as it is. */
  public JsonWriter raw(String json) {
    out.append(json);
    return this;
  }

  public JsonWriter number(long number) {
    out.append(number);
    return this;
  }

  public JsonWriter string(@Nullable String text) {
    if (text == null) {
      return raw("null");
    }
    out.append('"');
    if (firstToEscape(text, 0, text.length(), escapesSurrogates) == text.length()) {
      out.append(text);
    } else {
      escaped(text);
    }
    out.append('"');
    return this;
  }

  private void escaped(String text) {
    for (int from = 0; from < text.length(); ) {
      int at = firstToEscape(text, from, text.length(), escapesSurrogates);
      out.append(text, from, at);
      if (at < text.length()) {
        int letter = SHORT_ESCAPES.indexOf(text.charAt(at));
        out.append('\\');
        if (letter >= 0) {
          out.append(THEIR_LETTERS.charAt(letter));
        } else {
          out.append('u').append(HEX.toHexDigits(text.charAt(at)));
        }
      }
      from = at + 1;
    }
  }

  /** The first index in the range whose character a JSON string must escape, or else its end. */
  static int firstToEscape(String text, int from, int to, boolean surrogatesToo) {
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      if (c < ' ' || c == '"' || c == '\\' || (Character.isSurrogate(c) && surrogatesToo)) {
        return i;
      }
    }
    return to;
  }

  /**
   * Writes well-formed JSON in its own spelling, but on one line: in JSON a raw line break can only
   * be white space. A lone surrogate is escaped.
   */
  public JsonWriter verbatim(String json) {
    if (json.indexOf('\n') < 0 && json.indexOf('\r') < 0 && !hasSurrogate(json)) {
      return raw(json);
    }
    for (int i = 0; i < json.length(); ) {
      int point = json.codePointAt(i);
      i += Character.charCount(point);
      if (Character.getType(point) == Character.SURROGATE) {
        out.append("\\u").append(Integer.toHexString(point));
      } else {
        out.appendCodePoint(point == '\n' || point == '\r' ? ' ' : point);
      }
    }
    return this;
  }

  private static boolean hasSurrogate(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  public JsonWriter tree(JsonNode json) {
    switch (json.getNodeType()) {
      case STRING -> string(json.textValue());
      case OBJECT -> {
        String comma = "";
        raw("{");
        for (Map.Entry<String, JsonNode> member : json.properties()) {
          raw(comma).string(member.getKey()).raw(":").tree(member.getValue());
          comma = ",";
        }
        raw("}");
      }
      case ARRAY -> {
        raw("[");
        for (int i = 0; i < json.size(); i++) {
          raw(i == 0 ? "" : ",").tree(json.get(i));
        }
        raw("]");
      }
      case NULL, MISSING -> raw("null");
      default -> raw(json.isIntegralNumber() || json.isBoolean() ? json.asText() : json.toString());
    }
    return this;
  }

  /** What has been written, in UTF-8. */
  public byte[] toBytes() {
    return out.toString().getBytes(UTF_8);
  }
}
