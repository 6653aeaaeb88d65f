package io.didstream.app.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.files.WholeFile;
import io.didstream.app.settings.Parsers;
import io.didstream.app.settings.SecretFile;
import io.didstream.app.settings.Settings;
import io.didstream.model.did.DidUrl;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.Text;
import io.didstream.signer.KeyFile;
import io.didstream.signer.TokenSigner;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Signs a token. */
@Command(
    name = "sign",
    description =
        "Signs a JWT, a credential, a presentation, a status list, an event, any bytes or IPLD"
            + " data, or adds a signature to a token.",
    customSynopsis = "didstream sign --key KEY_FILE [OPTIONS] [FILE | -]",
    footer = {
      "%nExamples:",
      "  echo '{\"action\":\"login\"}' | ./didstream sign --key me.jwk -",
      "  ./didstream sign --key me.jwk --audience https://shop.example --nonce 8f3a",
      "  ./didstream sign --key second.jwk --as cosignature order.jwt",
      "  ./didstream sign --key me.jwk --detached --record-key 42 order.json"
    })
public final class SignCommand extends Subcommand {
  private static final Duration CHALLENGE_LIFETIME = Duration.ofMinutes(5);

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE | -",
      description = "The claims, credential, bytes, DAG-JSON data or token.")
  private @Nullable String file;

  @Option(
      names = "--key",
      required = true,
      paramLabel = "KEY_FILE",
      description = "A private JWK, such as keygen writes.")
  private String keyFile = "";

  @Option(
      names = "--as",
      paramLabel = "KIND",
      description =
          "jwt, credential, presentation, sd-jwt, disclosure, status-list, jws, dag-jws or"
              + " cosignature. Default: jwt")
  private String kind = "jwt";

  @Option(
      names = "--kid",
      paramLabel = "DID_URL",
      description = "The key's verification method, if not the one in its file.")
  private @Nullable String kid;

  @Option(
      names = "--issuer",
      paramLabel = "DID_URL",
      description = "The iss, if not the key's DID: a multisig method, say.")
  private @Nullable String issuer;

  @Option(names = "--subject", paramLabel = "TEXT", description = "The sub.")
  private @Nullable String subject;

  @Option(names = "--audience", paramLabel = "TEXT", description = "The aud.")
  private @Nullable String audience;

  @Option(names = "--nonce", paramLabel = "TEXT", description = "The nonce of a challenge.")
  private @Nullable String nonce;

  @Option(names = "--jti", paramLabel = "TEXT", description = "The jti, which single use needs.")
  private @Nullable String jti;

  @Option(
      names = "--expires-in",
      paramLabel = "TIME",
      description = "Such as 1h or 365d. Default: 5m with a nonce, else never")
  private @Nullable String expiresIn;

  @Option(names = "--general", description = "Write the general JSON serialization.")
  private boolean general;

  @Option(
      names = "--disclose",
      split = ",",
      paramLabel = "CLAIMS",
      description =
          "In an sd-jwt, those that can be withheld; in a disclosure, those to show. Such as"
              + " name,address/city")
  private List<String> disclosed = List.of();

  @Option(
      names = "--holder",
      paramLabel = "DID_URL",
      description = "The key that must present the token, as its cnf.")
  private @Nullable String holder;

  @Mixin private final EventOptions event = new EventOptions();

  @Mixin private final StatusOptions status = new StatusOptions();

  public SignCommand(Console console) {
    super(console);
  }

  @Override
  int run(Settings settings) {
    KeyFile key = SecretFile.signingKey(keyFile);
    status.requireUsableWith(kind);
    event.requireUsable(general || status.isGiven() || !List.of("jwt", "jws").contains(kind));
    if (!disclosed.isEmpty() && !List.of("sd-jwt", "disclosure").contains(kind)) {
      throw CommandException.usage("--disclose goes with --as sd-jwt or disclosure");
    }
    try {
      String token = sign(new TokenSigner(key.key(), requireNonNullElse(kid, key.kid())), claims());
      console.print(
          general && !token.startsWith("{") ? TokenSigner.general(token).toString() : token);
      return 0;
    } catch (IllegalArgumentException e) {
      throw CommandException.usage("Cannot sign this: " + e.getMessage());
    }
  }

  private String sign(TokenSigner signer, ObjectNode claims) {
    if (event.isDetached()) {
      return event.sign(
          signer, withoutKey(WholeFile.bytes(input(Json.object()), console)), claims, console);
    }
    return switch (kind) {
      case "jwt" ->
          signer.jwt(
              status.addedToClaims(
                  file == null && !claims.isEmpty() ? claims : object().setAll(claims)));
      case "credential" -> signer.credential(status.addedToCredential(object()), claims);
      case "presentation" ->
          signer.presentation(
              file == null ? List.of() : withoutKeys(WholeFile.tokens(file, console)), claims);
      case "sd-jwt" -> signer.sdJwt(status.addedToClaims(object().setAll(claims)), pointers());
      case "disclosure" -> {
        if (audience == null || nonce == null) {
          throw CommandException.usage(
              "A disclosure answers a challenge; give --audience and --nonce");
        }
        yield signer.disclose(
            WholeFile.token(input(Json.object()), console), pointers(), audience, nonce);
      }
      case "status-list" ->
          signer.statusList(
              status.list(file == null ? null : WholeFile.token(file, console)), claims);
      case "jws" -> signer.jws(withoutKey(WholeFile.bytes(input(claims), console)));
      case "dag-jws" -> signer.dagJws(withoutKey(WholeFile.json(input(claims), console)));
      case "cosignature" -> signer.cosign(WholeFile.token(input(claims), console));
      default ->
          throw CommandException.usage(
              "Cannot use '" + Text.clip(kind) + "' for --as; see ./didstream sign --help");
    };
  }

  private List<String> pointers() {
    return disclosed.stream().map(name -> name.startsWith("/") ? name : "/" + name).toList();
  }

  private ObjectNode claims() {
    ObjectNode claims =
        Json.object()
            .put("iss", issuer)
            .put("sub", subject)
            .put("aud", audience)
            .put("nonce", nonce)
            .put("jti", jti)
            .removeNulls();
    if (issuer != null && DidUrl.parse(issuer) == null) {
      throw new IllegalArgumentException("--issuer is not a DID or DID URL");
    }
    if (holder != null) {
      claims.putObject("cnf").put("kid", holder);
    }
    if (expiresIn != null || nonce != null) {
      claims.put(
          "exp",
          Instant.now()
              .plus(expiresIn == null ? CHALLENGE_LIFETIME : Parsers.duration(expiresIn))
              .getEpochSecond());
    }
    return claims;
  }

  /** Returns the input file, and refuses claim flags, which these kinds of token cannot carry. */
  private String input(ObjectNode claims) {
    if (!claims.isEmpty()) {
      throw CommandException.usage(
          "With --as " + kind + " there is no place for " + claims.fieldNames().next());
    }
    if (file == null) {
      throw CommandException.usage(
          "Give a file to sign, or - for standard input; see ./didstream sign --help");
    }
    return file;
  }

  private ObjectNode object() {
    if (withoutKey(WholeFile.json(input(Json.object()), console)) instanceof ObjectNode object) {
      return object;
    }
    throw new IllegalArgumentException("it is not a JSON object; --as jws signs any bytes");
  }

  /** Refuses a payload that holds a private JWK, as when the key file is given as the input too. */
  private static JsonNode withoutKey(JsonNode json) {
    if (json.findParents("kty").stream().anyMatch(jwk -> jwk.has("d") || jwk.has("k"))) {
      throw new IllegalArgumentException("it holds a private key, which the token would give away");
    }
    return json;
  }

  private static List<String> withoutKeys(List<String> tokens) {
    tokens.forEach(token -> withoutKey(token.getBytes(UTF_8)));
    return tokens;
  }

  private static byte[] withoutKey(byte[] bytes) {
    if (requireNonNullElse(Text.decode(bytes), "").contains("PRIVATE KEY-----")) {
      throw new IllegalArgumentException("it holds a private key, which the token would give away");
    }
    try {
      withoutKey(Json.parse(requireNonNullElse(Text.decode(bytes), ""), 64));
      return bytes;
    } catch (JsonException noKeyFile) {
      return bytes;
    }
  }
}
