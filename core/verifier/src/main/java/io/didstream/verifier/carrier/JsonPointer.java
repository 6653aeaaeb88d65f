package io.didstream.verifier.carrier;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Limits;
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

  private static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);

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
    JsonCursor json = new JsonCursor(value, startOfJson(value), limits);
    byte[] token = json.peek() < 0 ? null : find(json, 0);
    json.requireEnd();
    if (token == null || token.length == 0) {
      throw Refusal.malformed(
          "The record's value has nothing at " + place() + ", where token-from expects a token");
    }
    return token;
  }

  private static int startOfJson(byte[] value) {
    int start = value.length >= FRAMING_BYTES && value[0] == 0 ? FRAMING_BYTES : 0;
    int end = Math.min(value.length, start + BYTE_ORDER_MARK.length);
    return Arrays.equals(value, start, end, BYTE_ORDER_MARK, 0, BYTE_ORDER_MARK.length)
        ? end
        : start;
  }

  /** Moves past one value, and follows the steps from this one on; null if they lead to nothing. */
  private byte @Nullable [] find(JsonCursor json, int step) throws Refusal {
    int first = json.peek();
    if (step == steps.size()) {
      if (first == '"' || first == '{') {
        return first == '"' ? json.string() : json.bytes();
      }
    } else if (first == '{' || first == '[') {
      return first == '{' ? inObject(json, step) : inArray(json, step);
    }
    json.skip();
    if (step == steps.size() && first != 'n') {
      throw Refusal.malformed(
          "What the record's value has at " + place() + " is neither a string nor an object");
    }
    return null;
  }

  private byte @Nullable [] inObject(JsonCursor json, int step) throws Refusal {
    String wanted = steps.get(step);
    byte[] found = null;
    boolean seen = false;
    for (boolean more = json.enter('}'); more; more = json.next('}')) {
      String name = json.name();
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
        found = find(json, step + 1);
      } else {
        json.skip();
      }
    }
    return found;
  }

  private byte @Nullable [] inArray(JsonCursor json, int step) throws Refusal {
    byte[] found = null;
    int index = 0;
    for (boolean more = json.enter(']'); more; more = json.next(']')) {
      if (Integer.toString(index++).equals(steps.get(step))) {
        found = find(json, step + 1);
      } else {
        json.skip();
      }
    }
    return found;
  }

  private String place() {
    return text.isEmpty() ? "its root" : Text.clip(text);
  }
}
