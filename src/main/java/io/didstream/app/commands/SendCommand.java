package io.didstream.app.commands;

import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.files.InputReader;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.Sender;
import io.didstream.app.output.VerdictPrinter;
import io.didstream.app.settings.OptionValue;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.model.did.FeedKey;
import io.didstream.model.text.Text;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.verifier.Request;
import io.didstream.verifier.VerifierSettings;
import io.didstream.verifier.format.vptoken.VpTokenFormat;
import io.didstream.verifier.request.Limits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Produces tokens and documents to a running pipeline. */
@Command(
    name = "send",
    description =
        "Sends tokens, DID documents or status lists to a running pipeline, and prints the tokens'"
            + " verdicts in input order.",
    customSynopsis = {
      "didstream send [OPTIONS] TOKEN | FILE... | -",
      "       didstream send [OPTIONS] --requests FILE",
      "       didstream send [OPTIONS] --document FILE | --forget ISSUER"
    },
    footer = {
      "%nExit status: 0 all valid, 1 any invalid, 2 wrong use, 3 anything else.",
      "%nExample:",
      "  ./didstream send --document examples/club.did.json examples/membership.jwt"
    })
public final class SendCommand extends Subcommand {
  /** How long to wait for a new document to reach the global stores before tokens are sent. */
  private static final Duration PROPAGATION_DELAY = Duration.ofMillis(500);

  @Mixin private final TokenSource source = new TokenSource();

  // Documents decide what is valid, so they come only from this flag, never from a token file.
  @Option(
      names = {"--document", "--resolutions"},
      paramLabel = "FILE",
      description =
          "DID documents, as they stand or as records with the DID for a key; an HTTPS issuer's"
              + " keys likewise, or as URL=FILE.")
  private List<String> documents = List.of();

  @Option(
      names = "--forget",
      paramLabel = "ISSUER",
      description = "Send a tombstone for this DID's document, or this URL's keys.")
  private List<String> deleted = List.of();

  @Option(
      names = "--status-lists",
      paramLabel = "FILE",
      description =
          "Status lists or CRLs: as they are served, as records with the URL for a key, or as"
              + " URL=FILE.")
  private List<String> lists = List.of();

  public SendCommand(Console console) {
    super(console, Setting.Group.CLUSTER, Setting.Group.RECORDS, Setting.Group.OPTIONS);
  }

  @Override
  int run(Settings settings) throws InterruptedException {
    boolean feeds = !documents.isEmpty() || !deleted.isEmpty() || !lists.isEmpty();
    if (!source.isGiven() && !feeds) {
      throw CommandException.usage(
          "Give a token, a file, -, --requests FILE or --document FILE; see ./didstream send"
              + " --help");
    }
    for (String did : deleted) {
      if (FeedKey.parse(did) == null) {
        throw CommandException.usage(
            "Cannot forget "
                + Text.clip(did)
                + ": it is not a DID, a DID with one version, or an HTTPS issuer's URL");
      }
    }

    VerifierSettings verifierSettings = SettingsMapper.limits(settings);
    PipelineSettings pipeline = SettingsMapper.pipeline(settings);
    List<Request.Header> options = optionsIn(settings, pipeline);
    VerdictPrinter printer = new VerdictPrinter(console, source.json);
    Topics topics = pipeline.topics();
    try (Sender sender =
        new Sender(Cluster.of(settings), pipeline, written(pipeline), console, printer)) {
      InputReader inputs = new InputReader(console, verifierSettings, sender::collect);
      deleted.forEach(did -> sender.feed(topics.resolutions(), did, null));
      documents.forEach(file -> inputs.resolutions(file, sender.feederOf(topics.resolutions())));
      lists.forEach(file -> inputs.statusLists(file, sender.feederOf(topics.statusLists())));
      if (feeds) {
        console.note("Sent " + sender.finishFeeding() + " for the pipeline to know");
        Thread.sleep(PROPAGATION_DELAY.toMillis());
      }
      Limits limits = verifierSettings.limits();
      // A profile or the pipeline's settings may have the query, which only the pipeline knows.
      source.read(
          inputs,
          value -> settings.isGiven(Setting.QUERY) || VpTokenFormat.guess(value, limits) != null,
          (name, item) -> sender.send(item, withOptions(item.headers(), options)));
      sender.collect();
      return printer.finish(inputs.skippedAny() || sender.lostAny());
    }
  }

  private List<String> written(PipelineSettings pipeline) {
    Topics topics = pipeline.topics();
    List<String> written = new ArrayList<>();
    if (source.isGiven()) {
      written.add(pipeline.managedInput());
    }
    if (!documents.isEmpty() || !deleted.isEmpty()) {
      written.add(topics.resolutions());
    }
    if (!lists.isEmpty()) {
      written.add(topics.statusLists());
    }
    return written;
  }

  private static List<Request.Header> optionsIn(Settings settings, PipelineSettings pipeline) {
    if (!pipeline.headerOptions()) {
      // The pipeline would refuse the headers. Those of a shared settings file it applies itself.
      for (Setting option : Setting.in(Setting.Group.OPTIONS)) {
        if (settings.isFlag(option)) {
          throw CommandException.usage(
              option.flag()
                  + " would become a header, which the pipeline refuses without"
                  + " header-options=true; give it to run instead");
        }
      }
      return List.of();
    }
    return Setting.in(Setting.Group.OPTIONS).stream()
        .filter(settings::isGiven)
        .map(
            option ->
                Request.Header.of(
                    option.header(), settings.get(option, text -> OptionValue.of(option, text))))
        .toList();
  }

  private static List<Request.Header> withOptions(
      List<Request.Header> own, List<Request.Header> options) {
    List<Request.Header> headers = new ArrayList<>(own);
    for (Request.Header option : options) {
      if (own.stream().noneMatch(header -> header.name().equals(option.name()))) {
        headers.add(option);
      }
    }
    return headers;
  }
}
