package io.didstream.serdes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.Evidence;
import io.didstream.model.verdict.Format;
import io.didstream.model.verdict.Kind;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Signer;
import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.Verified;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a verdict. Ignores members, checks and formats that later versions add. */
final class VerdictReader {
  private VerdictReader() {}

  static Verdict read(JsonNode json, String text) throws IOException {
    Members.requireSchema(json, Verdict.SCHEMA);
    Status status = Status.valueOf(Members.text(json, "status").toUpperCase(Locale.ROOT));
    JsonNode source = Json.member(json, "source");
    return new Verdict(
        Members.text(json, "id"),
        status,
        Format.named(json.path("format").asText()),
        Members.text(json, "tokenHash"),
        status == Status.VALID ? verified(json, text) : null,
        Json.text(json, "claimedIssuer"),
        each(json, "signers", s -> new Signer(Members.text(s, "method"), Members.text(s, "alg"))),
        checks(json.path("checks")),
        each(json, "errors", VerdictReader::problem),
        each(json, "warnings", VerdictReader::problem),
        evidence(json.path("evidence")),
        source == null ? null : source(source),
        Instant.parse(Members.text(json, "verifiedAt")),
        Json.text(json, "token"),
        credentials(json, text),
        Kind.named(json.path("kind").asText()),
        Json.text(json, "profile"),
        Json.text(json, "query"));
  }

  static Retraction retraction(JsonNode json) {
    Members.requireSchema(json, Retraction.SCHEMA);
    return new Retraction(
        Members.text(json, "id"),
        Members.text(json, "tokenHash"),
        Members.text(json, "issuer"),
        source(json.path("source")),
        each(json, "errors", VerdictReader::problem),
        Instant.parse(Members.text(json, "retractedAt")));
  }

  private static Source source(JsonNode json) {
    return new Source(
        Members.text(json, "topic"), json.path("partition").asInt(), json.path("offset").asLong());
  }

  private static List<Verdict> credentials(JsonNode json, String text) throws IOException {
    List<Verdict> credentials = new ArrayList<>();
    if (json.path("credentials").isArray()) {
      String list = requireNonNull(textOf("credentials", text));
      try (JsonParser parser = Json.outputParser(list)) {
        parser.nextToken();
        for (JsonNode credential : json.path("credentials")) {
          parser.nextToken();
          credentials.add(read(credential, Json.currentText(parser, list)));
        }
      }
    }
    return credentials;
  }

  private static Verified verified(JsonNode json, String text) throws IOException {
    return new Verified(
        Members.text(json, "issuer"),
        Json.text(json, "subject"),
        textOf("claims", text),
        Json.text(json, "payload"),
        json.hasNonNull("capability") ? json.path("capability").toString() : null);
  }

  /** A member's original text, so that its numbers stay exactly as they were signed. */
  private static @Nullable String textOf(String member, String verdict) throws IOException {
    try (JsonParser parser = Json.outputParser(verdict)) {
      parser.nextToken();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        if (parser.nextToken() != JsonToken.VALUE_NULL && name.equals(member)) {
          return Json.currentText(parser, verdict);
        }
        parser.skipChildren();
      }
      return null;
    }
  }

  private static Map<Check, Check.Result> checks(JsonNode json) {
    Map<Check, Check.Result> checks = new EnumMap<>(Check.class);
    for (Check check : Check.values()) {
      for (Check.Result result : Check.Result.values()) {
        if (result.toString().equals(Json.text(json, check.toString()))) {
          checks.put(check, result);
        }
      }
    }
    return checks;
  }

  private static Problem problem(JsonNode json) {
    return new Problem(
        Members.text(json, "code"),
        Members.text(json, "message"),
        json.path("details") instanceof ObjectNode details ? details : Json.object());
  }

  private static Evidence evidence(JsonNode json) {
    return new Evidence(
        Instant.parse(Members.text(json, "evaluatedAt")),
        each(
            json,
            "documents",
            d ->
                new Evidence.Document(
                    Members.text(d, "did"), Json.text(d, "versionId"), Json.text(d, "hash"))),
        each(
            json,
            "statusLists",
            list -> new Evidence.StatusList(Members.text(list, "url"), Members.text(list, "hash"))),
        each(
            json,
            "chains",
            chain ->
                new Evidence.Chain(
                    each(chain, "certificates", JsonNode::asText), Members.text(chain, "anchor"))));
  }

  private static <T> List<T> each(JsonNode json, String name, Function<JsonNode, T> reader) {
    return Json.list(json, name).stream().map(reader).toList();
  }
}
