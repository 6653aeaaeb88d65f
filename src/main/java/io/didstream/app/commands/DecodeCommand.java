package io.didstream.app.commands;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.files.InputReader;
import io.didstream.app.output.ReadableToken;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.verifier.Request;
import io.didstream.verifier.TokenFrom;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import io.didstream.verifier.format.vptoken.VpTokenFormat;
import io.didstream.verifier.request.Limits;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Shows what is in tokens. */
@Command(
    name = "decode",
    description = "Prints what is in tokens, WITHOUT verifying them. It fetches nothing.",
    customSynopsis = {
      "didstream decode [OPTIONS] TOKEN | FILE... | -",
      "       didstream decode [OPTIONS] --requests FILE"
    },
    footer = {
      "%nExit status: 0 all were read, 1 any only in part, 2 wrong use, 3 anything else.",
      "%nExample:",
      "  ./didstream decode examples/membership.jwt"
    })
public final class DecodeCommand extends Subcommand {
  @Mixin private final TokenSource source = new TokenSource();

  @Option(
      names = {"--key", "--decryption-keys"},
      paramLabel = "KEY_FILE",
      description = "Private keys that open JWEs.")
  private @Nullable String keyFile;

  public DecodeCommand(Console console) {
    super(console, Setting.Group.RECORDS, Setting.Group.LIMITS);
  }

  @Override
  int run(Settings settings) {
    if (!source.isGiven()) {
      throw CommandException.usage("Give a token, a file or -; see ./didstream decode --help");
    }
    if (keyFile != null) {
      settings.force(Setting.DECRYPTION_KEYS, keyFile);
    }
    VerifierSettings verifierSettings = SettingsMapper.verifier(settings, console::printError);
    Verifier verifier = new Verifier(verifierSettings);
    InputReader inputs = new InputReader(console, verifierSettings, () -> {});
    AtomicBoolean refused = new AtomicBoolean();
    Limits limits = verifierSettings.limits();
    TokenFrom from = SettingsMapper.tokenFrom(settings);
    source.read(
        from,
        inputs,
        value -> VpTokenFormat.guess(value, limits) != null,
        (name, item) -> {
          JsonNode decoded =
              verifier.decode(
                  Request.ofRecord(from, item.keyBytes(), item.value(), item.headers()));
          refused.compareAndSet(false, decoded.has("fault"));
          if (console.outIsTerminal() && !source.json) {
            ReadableToken.lines(decoded).forEach(console::printEscaped);
          } else {
            console.printEscaped(decoded.toString());
          }
        });
    return refused.get() ? 1 : inputs.skippedAny() ? CommandException.OTHER : 0;
  }
}
