package io.didstream.model.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads JSON that every other parser would read the same way: no member twice, nothing after. */
public final class Json {
  /** The deepest nesting that any setting allows. */
  public static final int MAX_DEPTH = 500;

  /** Member names that an error may quote. Any other name may be private data. */
  private static final Pattern PLAIN_NAME =
      Pattern.compile(
          "iss|sub|aud|exp|nbf|iat|jti|nonce|alg|kid|typ|vc|vp|id|type|issuer|proof|@context");

  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private static final JsonFactory FACTORY = factory(1000);

  /** A number can gain digits when it is written again, as 10e9 does in 1.0E+10. */
  private static final JsonFactory OF_OUTPUT = factory(2000);

  private Json() {}

  // Jackson's shared symbol table would retain every member name from untrusted input.
  private static JsonFactory factory(int maxDigits) {
    return JsonFactory.builder()
        .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
        .streamReadConstraints(
            StreamReadConstraints.builder()
                .maxNestingDepth(Integer.MAX_VALUE)
                .maxNameLength(Integer.MAX_VALUE)
                .maxStringLength(Integer.MAX_VALUE)
                .maxNumberLength(maxDigits)
                .build())
        .build();
  }

  /** A streaming parser, for callers that need a value's own text. */
  public static JsonParser parser(String text) throws IOException {
    return FACTORY.createParser(text.toCharArray());
  }

  /** As {@link #parser}, for didstream's own output. */
  public static JsonParser outputParser(String text) throws IOException {
    return OF_OUTPUT.createParser(text.toCharArray());
  }

  /** Returns the source text of the parser's current value, and moves past that value. */
  public static String currentText(JsonParser parser, String text) throws IOException {
    int start = (int) parser.currentTokenLocation().getCharOffset();
    if (parser.currentToken().isScalarValue() && parser.currentToken() != JsonToken.VALUE_STRING) {
      return parser.getText();
    }
    parser.skipChildren().finishToken();
    return text.substring(start, (int) parser.currentLocation().getCharOffset());
  }

  /** Reads one value, in which objects and arrays nest at most {@code maxDepth} deep. */
  public static JsonNode parse(String text, int maxDepth) throws JsonException {
    JsonNode plain = PlainJsonReader.read(text, maxDepth);
    return plain != null ? plain : parseWithJackson(text, maxDepth);
  }

  /** As {@link #parse}, for didstream's own output. */
  public static JsonNode parseOutput(String text, int maxDepth) throws JsonException {
    JsonNode plain = PlainJsonReader.read(text, maxDepth);
    return plain != null ? plain : parseWith(OF_OUTPUT, text, maxDepth);
  }

  /** {@link #parse} without its fast path, which tests and benchmarks compare with this. */
  public static JsonNode parseWithJackson(String text, int maxDepth) throws JsonException {
    return parseWith(FACTORY, text, maxDepth);
  }

  private static JsonNode parseWith(JsonFactory factory, String text, int maxDepth)
      throws JsonException {
    try (JsonParser parser = factory.createParser(text.toCharArray())) {
      JsonNode value = read(parser, parser.nextToken(), 1, maxDepth);
      if (parser.nextToken() != null) {
        throw new JsonException("has more text after its JSON", false);
      }
      return value;
    } catch (StreamConstraintsException e) {
      throw new JsonException("has a number of more than 1,000 digits", true);
    } catch (JsonProcessingException e) {
      throw new JsonException("is not JSON" + place(e), false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Like {@link #parse}, but throws {@link IllegalArgumentException} about the named subject. */
  public static JsonNode parseArgument(String subject, String text, int maxDepth) {
    try {
      return parse(text, maxDepth);
    } catch (JsonException e) {
      throw new IllegalArgumentException(subject + " " + e.getMessage(), e);
    }
  }

  /** Where the parser stopped. Jackson's own message would quote the text, and so the claims. */
  public static String place(JsonProcessingException e) {
    return e.getLocation() == null
        ? ""
        : " (at character " + (e.getLocation().getCharOffset() + 1) + ")";
  }

  private static JsonNode read(
      JsonParser parser, @Nullable JsonToken token, int depth, int maxDepth)
      throws IOException, JsonException {
    if (token == null) {
      throw new JsonException("is empty", false);
    }
    if (token.isStructStart() && depth > maxDepth) {
      throw new JsonException("nests more than " + maxDepth + " deep", true);
    }
    return switch (token) {
      case START_OBJECT -> {
        ObjectNode object = NODES.objectNode();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
          if (object.replace(name, read(parser, parser.nextToken(), depth + 1, maxDepth)) != null) {
            String which = PLAIN_NAME.matcher(name).matches() ? "the member " + name : "a member";
            throw new JsonException("has " + which + " twice", false);
          }
        }
        yield object;
      }
      case START_ARRAY -> {
        ArrayNode array = NODES.arrayNode();
        for (JsonToken next = parser.nextToken();
            next != JsonToken.END_ARRAY;
            next = parser.nextToken()) {
          array.add(read(parser, next, depth + 1, maxDepth));
        }
        yield array;
      }
      case VALUE_STRING -> NODES.textNode(parser.getText());
      case VALUE_NUMBER_INT ->
          parser.getTextLength() < 19
              ? NODES.numberNode(parser.getLongValue())
              : wholeNumber(parser.getBigIntegerValue());
      case VALUE_NUMBER_FLOAT -> fraction(parser.getText());
      case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(token == JsonToken.VALUE_TRUE);
      default -> NODES.nullNode();
    };
  }

  private static JsonNode fraction(String number) {
    try {
      return NODES.numberNode(new BigDecimal(number));
    } catch (NumberFormatException exponentTooLarge) {
      return NODES.numberNode(Double.parseDouble(number));
    }
  }

  static JsonNode wholeNumber(BigInteger number) {
    return number.bitLength() < 64
        ? NODES.numberNode(number.longValue())
        : NODES.numberNode(number);
  }

  /** A new, empty object. */
  public static ObjectNode object() {
    return NODES.objectNode();
  }

  /** A member's value, or null if it is absent or JSON null. */
  public static @Nullable JsonNode member(JsonNode object, String name) {
    JsonNode value = object.get(name);
    return value == null || value.isNull() ? null : value;
  }

  /** A member's value, if it is a string. */
  public static @Nullable String text(JsonNode object, String name) {
    return object.path(name).textValue();
  }

  /** A member's values. A single value stands for a list of one, and null for none. */
  public static List<JsonNode> list(JsonNode object, String name) {
    JsonNode value = member(object, name);
    if (value == null) {
      return List.of();
    }
    if (!value.isArray()) {
      return List.of(value);
    }
    List<JsonNode> values = new ArrayList<>(value.size());
    for (int i = 0; i < value.size(); i++) {
      values.add(value.get(i));
    }
    return values;
  }

  /** Whether a member is this string, or a list that holds it. */
  public static boolean holds(JsonNode object, String name, String wanted) {
    JsonNode value = object.get(name);
    if (value instanceof ArrayNode items) {
      for (int i = 0; i < items.size(); i++) {
        if (wanted.equals(items.get(i).textValue())) {
          return true;
        }
      }
    }
    return value != null && wanted.equals(value.textValue());
  }
}
