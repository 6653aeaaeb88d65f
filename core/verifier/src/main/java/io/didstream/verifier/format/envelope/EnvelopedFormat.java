package io.didstream.verifier.format.envelope;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Kind;
import io.didstream.verifier.format.jose.UnsignedJson;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.token.DataModel;
import io.didstream.verifier.token.Input;
import io.didstream.verifier.token.Token;
import io.didstream.verifier.token.TokenFormat;
import io.didstream.verifier.token.TokenReader;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An {@code EnvelopedVerifiableCredential} or {@code EnvelopedVerifiablePresentation} of VC 2.0.
 */
public final class EnvelopedFormat implements TokenFormat<Input> {
  private static final Set<String> MEMBERS = Set.of("@context", "id", "type");

  @Override
  public @Nullable Token read(Input input, TokenReader reader) throws Refusal {
    JsonNode json = input.json();
    if (!DataModel.isEnveloped(json)) {
      return null;
    }
    if (Json.list(json, "type").size() != 1 || !UnsignedJson.hasOnly(json, MEMBERS)) {
      throw UnsignedJson.refusal();
    }
    String[] url = json.path("id").asText().split(",", 2);
    if (url.length < 2 || !url[0].startsWith("data:")) {
      throw Refusal.malformed("The envelope's id is no data: URL");
    }
    if (!url[0].toLowerCase(Locale.ROOT).contains("jwt") || url[0].endsWith(";base64")) {
      throw new Refusal(
          ErrorCode.UNSUPPORTED,
          "An envelope of " + Text.clip(url[0]) + " is recognised, but cannot be verified here");
    }
    Token token = readJwt(url[1], reader);
    // Under another context, its type and id could mean anything (VC 2.0, section 4.13).
    if (json.hasNonNull("@context") && !Json.holds(json, "@context", DataModel.CONTEXT_2)) {
      return token.with(
          new Refusal(
              Check.CREDENTIAL,
              ErrorCode.INVALID_CREDENTIAL,
              "The envelope's @context must include " + DataModel.CONTEXT_2));
    }
    Kind stated =
        Json.holds(json, "type", "EnvelopedVerifiableCredential")
            ? Kind.CREDENTIAL
            : Kind.PRESENTATION;
    return token.kind() == stated
        ? token
        : token.with(
            new Refusal(
                Check.CREDENTIAL,
                ErrorCode.INVALID_CREDENTIAL,
                "The envelope does not hold the kind of token that its type says"));
  }

  /** Reads the JWT or SD-JWT in an envelope, which cannot be another envelope. */
  static Token readJwt(String text, TokenReader reader) throws Refusal {
    if (text.chars().filter(c -> c == '.').count() != 2 && text.indexOf('~') < 0) {
      throw Refusal.malformed("What is enveloped is neither a JWT nor an SD-JWT");
    }
    return reader.read(Input.of(Text.trim(text)));
  }
}
