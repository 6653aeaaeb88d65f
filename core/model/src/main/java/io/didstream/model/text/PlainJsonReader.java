package io.didstream.model.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import org.jspecify.annotations.Nullable;

/**
 * Reads the JSON that most tokens have, faster than Jackson: strings without escapes, and whole
 * numbers of up to 18 characters. It declines any other text, well-formed or not, so Jackson alone
 * decides the hard cases and finds the errors.
 */
public final class PlainJsonReader {
  private static final int LONGEST_NUMBER = 18;

  /** Stands for the end of the text. JSON allows this character nowhere. */
  private static final char END = 0;

  private final String text;
  private int at;

  private PlainJsonReader(String text) {
    this.text = text;
  }

  /** What {@link Json#parse} gives for this text, or null if the text is declined. */
  public static @Nullable JsonNode read(String text, int maxDepth) {
    PlainJsonReader reader = new PlainJsonReader(text);
    JsonNode value = reader.value(maxDepth);
    reader.peek();
    return reader.at == text.length() ? value : null;
  }

  private @Nullable JsonNode value(int depthLeft) {
    return switch (peek()) {
      case '"' -> textNode();
      case '{' -> object(depthLeft - 1);
      case '[' -> array(depthLeft - 1);
      case 't' -> literal("true", BooleanNode.TRUE);
      case 'f' -> literal("false", BooleanNode.FALSE);
      case 'n' -> literal("null", NullNode.getInstance());
      default -> number();
    };
  }

  private @Nullable JsonNode object(int depthLeft) {
    if (depthLeft < 0) {
      return null;
    }
    at++;
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    if (take('}')) {
      return object;
    }
    do {
      String name = peek() == '"' ? string() : null;
      JsonNode value = name != null && take(':') ? value(depthLeft) : null;
      if (value == null || object.replace(name, value) != null) {
        return null;
      }
    } while (take(','));
    return take('}') ? object : null;
  }

  private @Nullable JsonNode array(int depthLeft) {
    if (depthLeft < 0) {
      return null;
    }
    at++;
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    if (take(']')) {
      return array;
    }
    do {
      JsonNode item = value(depthLeft);
      if (item == null) {
        return null;
      }
      array.add(item);
    } while (take(','));
    return take(']') ? array : null;
  }

  private @Nullable JsonNode textNode() {
    String string = string();
    return string == null ? null : TextNode.valueOf(string);
  }

  private @Nullable String string() {
    int start = at + 1;
    int end = text.indexOf('"', start);
    if (end < 0 || JsonWriter.firstToEscape(text, start, end, false) < end) {
      return null;
    }
    at = end + 1;
    return text.substring(start, end);
  }

  /** A fraction or an exponent is left unread, and the caller declines at it. */
  private @Nullable JsonNode number() {
    int start = at;
    boolean negative = take('-');
    int first = at;
    long value = 0;
    for (; at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9'; at++) {
      value = value * 10 + (text.charAt(at) - '0');
    }
    if (at == first
        || at - start > LONGEST_NUMBER
        || (text.charAt(first) == '0' && at > first + 1)) {
      return null;
    }
    return LongNode.valueOf(negative ? -value : value);
  }

  private @Nullable JsonNode literal(String word, JsonNode value) {
    if (!text.startsWith(word, at)) {
      return null;
    }
    at += word.length();
    return value;
  }

  private boolean take(char wanted) {
    if (peek() != wanted) {
      return false;
    }
    at++;
    return true;
  }

  /** Moves past white space, and returns the character after it. */
  private char peek() {
    while (at < text.length()) {
      char c = text.charAt(at);
      if (c > ' ' || (c != ' ' && c != '\n' && c != '\r' && c != '\t')) {
        return c;
      }
      at++;
    }
    return END;
  }
}
