package io.didstream.verifier.format.dataintegrity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The JSON Canonicalization Scheme, RFC 8785. It refuses what it cannot write exactly, since two
 * values with one canonical form would share a signature.
 */
public final class Jcs {
  private Jcs() {}

  /** The canonical bytes, or {@link IllegalArgumentException} with the end of a sentence. */
  public static byte[] of(JsonNode json) {
    StringBuilder out = new StringBuilder();
    write(json, out);
    return out.toString().getBytes(UTF_8);
  }

  static boolean hasHalfAPair(String text) {
    for (int i = 0; i < text.length(); ) {
      int point = text.codePointAt(i);
      if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
        return true;
      }
      i += Character.charCount(point);
    }
    return false;
  }

  /** Whether it is a number that the canonical form would change. */
  static boolean isInexact(JsonNode json) {
    return json.isNumber() && shortest(json) == null;
  }

  private static void write(JsonNode json, StringBuilder out) {
    if (json.isContainerNode()) {
      out.append(json.isObject() ? '{' : '[');
      int start = out.length();
      if (json.isObject()) {
        json.propertyStream()
            .sorted(Map.Entry.comparingByKey())
            .forEach(
                member -> {
                  quote(member.getKey(), out.append(out.length() > start ? "," : ""));
                  write(member.getValue(), out.append(':'));
                });
      } else {
        json.forEach(item -> write(item, out.append(out.length() > start ? "," : "")));
      }
      out.append(json.isObject() ? '}' : ']');
    } else if (json.isTextual()) {
      quote(json.asText(), out);
    } else {
      out.append(json.isNumber() ? number(json) : json.asText());
    }
  }

  private static void quote(String text, StringBuilder out) {
    out.append('"');
    text.codePoints()
        .forEach(
            point -> {
              int shortEscape = "\"\\\b\f\n\r\t".indexOf(point);
              if (Character.getType(point) == Character.SURROGATE) {
                throw new IllegalArgumentException("has half of a surrogate pair");
              } else if (shortEscape >= 0) {
                out.append('\\').append("\"\\bfnrt".charAt(shortEscape));
              } else if (point < ' ') {
                out.append("\\u").append(HexFormat.of().toHexDigits((char) point));
              } else {
                out.appendCodePoint(point);
              }
            });
    out.append('"');
  }

  /** Null unless the number is a double's shortest form. Java 17's own is not always that. */
  private static @Nullable BigDecimal shortest(JsonNode json) {
    double value = json.doubleValue();
    BigDecimal shortest =
        Double.isFinite(value) && !json.isDouble()
            ? new BigDecimal(NumberOutput.toString(value, true)).stripTrailingZeros()
            : null;
    return shortest != null && shortest.compareTo(json.decimalValue()) == 0 ? shortest : null;
  }

  /** As ECMAScript writes a double. */
  private static String number(JsonNode json) {
    BigDecimal shortest = shortest(json);
    if (shortest == null) {
      throw new IllegalArgumentException("has a number with more digits than a signature covers");
    }
    int exponent = shortest.precision() - shortest.scale() - 1;
    if (exponent > -7 && exponent < 21) {
      return shortest.toPlainString();
    }
    return shortest.movePointLeft(exponent).toPlainString()
        + (exponent > 0 ? "e+" : "e")
        + exponent;
  }
}
