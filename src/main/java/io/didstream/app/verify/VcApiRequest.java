package io.didstream.app.verify;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Kind;
import io.didstream.verifier.Request;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The body of a verification request of W3C's VC API.
 *
 * @param json the credential or presentation exactly as it stands in the body. Read into a tree and
 *     written again, it could lose a member that comes twice, or a number's digits
 * @param token the same, or the content of a string, such as a JWT
 * @param headers the options, as the headers that mean the same
 * @param checks the checks that the caller insists on
 * @param returned the names of the {@code return} options that are true
 */
record VcApiRequest(
    String json,
    byte[] token,
    List<Request.Header> headers,
    Set<String> checks,
    Set<String> returned) {
  static final String STATUS = "credentialStatus";
  static final String SCHEMA = "credentialSchema";

  private static final String OPTIONS = "options";

  /** A JWT or an SD-JWT. JSON in a string is no map, which Data Integrity requires. */
  private static final Pattern COMPACT = Pattern.compile("[\\w.~-]+");

  private static final List<String> CHECKS = List.of("proof", STATUS, SCHEMA);
  private static final Map<String, String> HEADERS =
      Map.of(
          "challenge", "didstream-nonce",
          "domain", "didstream-audience",
          "proofPurpose", "didstream-purpose",
          "expectedProofPurpose", "didstream-purpose");

  /** A request that cannot be used. */
  static final class Fault extends Exception {
    private static final long serialVersionUID = 1;

    final boolean unknownOption;

    Fault(String message) {
      this(message, false);
    }

    Fault(String message, boolean unknownOption) {
      super(message, null, false, false);
      this.unknownOption = unknownOption;
    }
  }

  static VcApiRequest parse(byte[] body, Kind kind) throws Fault {
    String name = kind == Kind.CREDENTIAL ? "verifiableCredential" : "verifiablePresentation";
    String text = Text.utf8(body);
    if (text == null) {
      throw new Fault("The request is not UTF-8");
    }
    try {
      Map<String, String> members = membersOf(Text.trim(text), name);
      String json = members.getOrDefault(name, "");
      String token = json.startsWith("\"") ? Json.parse(json, 0).asText() : json;
      if (!(json.startsWith("\"") ? COMPACT.matcher(token).matches() : json.startsWith("{"))) {
        throw new Fault("The request needs " + name + ", as an object or as a JWT in a string");
      }
      VcApiRequest request =
          new VcApiRequest(
              json, token.getBytes(UTF_8), new ArrayList<>(), new HashSet<>(), new HashSet<>());
      JsonNode options = Json.parse(members.getOrDefault(OPTIONS, "{}"), 4);
      if (!options.isObject() && !options.isNull()) {
        throw new Fault("The request's options must be an object");
      }
      for (Map.Entry<String, JsonNode> option : options.properties()) {
        request.add(option.getKey(), option.getValue(), kind);
      }
      return request;
    } catch (JsonException e) {
      throw new Fault("The request's member options " + e.getMessage());
    }
  }

  /** The text of each member. Another member is refused, since it may be a misplaced option. */
  private static Map<String, String> membersOf(String text, String tokenName) throws Fault {
    Map<String, String> members = new HashMap<>();
    try (JsonParser parser = Json.parser(text)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new Fault("The request must be a JSON object with " + tokenName);
      }
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        if (!name.equals(tokenName) && !name.equals(OPTIONS)) {
          throw new Fault(
              "The request has "
                  + Text.clip(name)
                  + ", and takes only "
                  + tokenName
                  + " and options");
        }
        if (members.put(name, nextValue(parser, text)) != null) {
          throw new Fault("The request has " + name + " twice");
        }
      }
      if (parser.nextToken() != null) {
        throw new Fault("The request has more text after its JSON");
      }
      return members;
    } catch (JsonProcessingException e) {
      throw new Fault("The request is not JSON" + Json.place(e));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Bounds the depth while it skips, since the parser keeps an object for each level. */
  private static String nextValue(JsonParser parser, String text) throws IOException, Fault {
    if (!parser.nextToken().isStructStart()) {
      return Json.currentText(parser, text);
    }
    int start = (int) parser.currentTokenLocation().getCharOffset();
    while (parser.getParsingContext().getNestingDepth() > 1) {
      if (parser.getParsingContext().getNestingDepth() > Json.MAX_DEPTH + 1) {
        throw new Fault("The request nests more than " + Json.MAX_DEPTH + " deep");
      }
      parser.nextToken();
    }
    return text.substring(start, (int) parser.currentLocation().getCharOffset());
  }

  private void add(String option, JsonNode value, Kind kind) throws Fault {
    String returnsToken = kind == Kind.CREDENTIAL ? "returnCredential" : "returnPresentation";
    String header = HEADERS.get(option);
    if (header != null) {
      headers.add(new Request.Header(header, utf8(value, option)));
    } else if (option.equals("checks") && value.isArray()) {
      for (JsonNode check : value) {
        if (!CHECKS.contains(check.asText())) {
          throw new Fault(
              "The check " + Text.clip(check.toString()) + " is not made; these are: " + CHECKS,
              true);
        }
        checks.add(check.asText());
      }
    } else if (option.equals("checks")) {
      throw new Fault("The option checks must be an array out of " + CHECKS);
    } else if (List.of(returnsToken, "returnResults", "returnProblemDetails").contains(option)) {
      if (!value.isBoolean()) {
        throw new Fault("The option " + option + " must be true or false");
      } else if (value.asBoolean()) {
        returned.add(option);
      }
    } else {
      throw new Fault(
          "The option " + Text.clip(option) + " is not known, so what it asks for is not done",
          true);
    }
  }

  /** Null is refused too: a challenge that the caller has lost must not turn the check off. */
  private static byte[] utf8(JsonNode value, String option) throws Fault {
    if (!value.isTextual() || !UTF_8.newEncoder().canEncode(value.textValue())) {
      throw new Fault("The option " + option + " must be a string of Unicode text");
    }
    return value.textValue().getBytes(UTF_8);
  }
}
