package io.didstream.app.commands;

import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.files.InputReader;
import io.didstream.app.output.VerdictPrinter;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.model.verdict.Source;
import io.didstream.resolver.DirectKnowledge;
import io.didstream.verifier.Request;
import io.didstream.verifier.TokenFrom;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Verifies tokens without Kafka. */
@Command(
    name = "verify",
    description = "Verifies tokens, with no Kafka, and prints one verdict for each.",
    customSynopsis = {
      "didstream verify [OPTIONS] TOKEN | FILE... | -",
      "       didstream verify [OPTIONS] --requests FILE"
    },
    footer = {
      "%nExit status: 0 all valid, 1 any invalid, 2 wrong use, 3 anything else.",
      "%nExample:",
      "  ./didstream verify examples/membership.jwt --document examples/club.did.json"
    })
public final class VerifyCommand extends Subcommand {
  @Mixin private final TokenSource source = new TokenSource();

  @Mixin private final DocumentSource documents = new DocumentSource();

  @Option(
      names = "--status-lists",
      paramLabel = "FILE",
      description =
          "Status lists or CRLs: as they are served, as records with the URL for a key, or as"
              + " URL=FILE.")
  private List<String> statusLists = List.of();

  public VerifyCommand(Console console) {
    super(
        console,
        Setting.Group.RECORDS,
        Setting.Group.OPTIONS,
        Setting.Group.VERIFIER,
        Setting.Group.LIMITS,
        Setting.Group.FETCHING);
  }

  @Override
  int run(Settings settings) {
    if (!source.isGiven()) {
      throw CommandException.usage(
          "Give a token, a file, - or --requests FILE; see ./didstream verify --help");
    }

    TokenFrom from = SettingsMapper.tokenFrom(settings);
    boolean headerOptions = SettingsMapper.headerOptions(settings);
    VerifierSettings verifierSettings = SettingsMapper.verifier(settings, console::printError);
    Verifier verifier = new Verifier(verifierSettings);
    VerdictPrinter printer = new VerdictPrinter(console, source.json);
    InputReader inputs = new InputReader(console, verifierSettings, printer::flush);
    DirectKnowledge known = documents.knowledge(settings, inputs, statusLists);
    boolean responses = verifier.expectsResponse(List.of());
    source.read(
        from,
        inputs,
        value -> responses,
        (name, item) -> {
          Request request =
              Request.ofRecord(
                  from,
                  headerOptions,
                  item.keyBytes(),
                  item.value(),
                  item.headers(),
                  new Source(name, 0, item.line()));
          printer.print(item, known.verify(verifier, request));
        });
    return printer.finish(inputs.skippedAny());
  }
}
