package io.didstream.verifier.carrier;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A JSON Pointer (RFC 6901) to the token in a record's value. The value is read once, to its end,
 * and no tree is built. It is refused wherever a consumer's parser could find another token there.
 *
 * @param steps the reference tokens, unescaped
 */
public record JsonPointer(String text, List<String> steps) {
  private static final Pattern BAD_ESCAPE = Pattern.compile("~(?![01])");

  /** Schema Registry's wire format: a zero byte and the schema's id. */
  private static final int FRAMING_BYTES = 5;

  /** Throws {@link IllegalArgumentException} with the reason. */
  public static JsonPointer parse(String text) {
    if (!text.isEmpty() && !text.startsWith("/")) {
      throw new IllegalArgumentException(
          "a JSON Pointer has a / before each name, as in json:/auth/token");
    }
    if (BAD_ESCAPE.matcher(text).find()) {
      throw new IllegalArgumentException("in a JSON Pointer, write ~ as ~0 and / as ~1");
    }
    List<String> steps =
        Arrays.stream(text.split("/", -1))
            .skip(1)
            .map(step -> step.replace("~1", "/").replace("~0", "~"))
            .toList();
    if (steps.size() > Json.MAX_DEPTH) {
      throw new IllegalArgumentException("it has more than " + Json.MAX_DEPTH + " steps");
    }
    return new JsonPointer(text, steps);
  }

  /** The content of the string that it points to, or an object's bytes as they stand. */
  public byte[] tokenIn(byte @Nullable [] value, Limits limits) throws Refusal {
    if (value == null) {
      throw Refusal.malformed("The record's value is null, so it has no token at " + place());
    }
    limits.require(Bound.TOKEN_SIZE, value.length, "The record's value has {} bytes");
    String json = textOf(value);
    String token;
    try (JsonParser parser = Json.parser(json)) {
      token = parser.nextToken() == null ? null : new Scan(parser, json, limits).find(0);
      if (parser.nextToken() != null) {
        throw Refusal.malformed("The record's value has more text after its JSON");
      }
    } catch (JsonProcessingException e) {
      throw Refusal.malformed(
          "The record's value is not JSON" + Json.place(e) + ", so it has no token at " + place());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (token == null || token.isEmpty()) {
      throw Refusal.malformed(
          "The record's value has nothing at " + place() + ", where token-from expects a token");
    }
    byte[] bytes = token.getBytes(UTF_8);
    // Half a surrogate pair would be verified as a question mark.
    if (!new String(bytes, UTF_8).equals(token)) {
      throw Refusal.malformed("The string at " + place() + " is not Unicode");
    }
    return bytes;
  }

  private static String textOf(byte[] value) throws Refusal {
    boolean framed = value.length >= FRAMING_BYTES && value[0] == 0;
    String json =
        Text.utf8(framed ? Arrays.copyOfRange(value, FRAMING_BYTES, value.length) : value);
    if (json == null) {
      throw Refusal.malformed("The record's value is not JSON in UTF-8, which token-from expects");
    }
    return json.startsWith("\uFEFF") ? json.substring(1) : json;
  }

  private String place() {
    return text.isEmpty() ? "its root" : Text.clip(text);
  }

  /** One pass over a value. Each method starts on a value's first token, and ends on its last. */
  private final class Scan {
    private final JsonParser parser;
    private final String json;
    private final Limits limits;

    Scan(JsonParser parser, String json, Limits limits) {
      this.parser = parser;
      this.json = json;
      this.limits = limits;
    }

    /** Follows the steps from this one on; null if they lead to nothing. */
    @Nullable String find(int step) throws IOException, Refusal {
      if (step == steps.size()) {
        return token();
      }
      requireShallow();
      return switch (parser.currentToken()) {
        case START_OBJECT -> inObject(step);
        case START_ARRAY -> inArray(step);
        default -> null;
      };
    }

    private @Nullable String inObject(int step) throws IOException, Refusal {
      String wanted = steps.get(step);
      String found = null;
      boolean seen = false;
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        // Go and .NET bind members in any case, and would take the later one.
        if (name.equalsIgnoreCase(wanted)) {
          if (seen) {
            throw Refusal.malformed(
                "The record's value has the member "
                    + Text.clip(wanted)
                    + " twice, in this or another case, so its token is ambiguous");
          }
          seen = true;
        }
        if (name.equals(wanted)) {
          found = find(step + 1);
        } else {
          skip();
        }
      }
      return found;
    }

    private @Nullable String inArray(int step) throws IOException, Refusal {
      String found = null;
      for (int index = 0; parser.nextToken() != JsonToken.END_ARRAY; index++) {
        if (Integer.toString(index).equals(steps.get(step))) {
          found = find(step + 1);
        } else {
          skip();
        }
      }
      return found;
    }

    private @Nullable String token() throws IOException, Refusal {
      return switch (parser.currentToken()) {
        case VALUE_STRING -> parser.getText();
        case VALUE_NULL -> null;
        case START_OBJECT -> {
          int start = (int) parser.currentTokenLocation().getCharOffset();
          skip();
          yield json.substring(start, (int) parser.currentLocation().getCharOffset());
        }
        default ->
            throw Refusal.malformed(
                "What the record's value has at " + place() + " is neither a string nor an object");
      };
    }

    /** Jackson's own {@code skipChildren} would allocate for each level of any depth. */
    private void skip() throws IOException, Refusal {
      int open = 0;
      for (JsonToken token = parser.currentToken(); ; token = parser.nextToken()) {
        if (token.isStructStart()) {
          requireShallow();
          open++;
        } else if (token.isStructEnd()) {
          open--;
        }
        if (open == 0) {
          return;
        }
      }
    }

    private void requireShallow() throws Refusal {
      limits.require(
          Bound.NESTING,
          parser.getParsingContext().getNestingDepth(),
          "The record's value nests {} deep");
    }
  }
}
