package io.didstream.app.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.Replayer;
import io.didstream.app.settings.Parsers;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.model.text.Timestamp;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.Verified;
import io.didstream.verifier.request.Options;
import java.time.Instant;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Sends indeterminate tokens again. */
@Command(
    name = "replay",
    description =
        "Sends the tokens of indeterminate verdicts again, with their keys and headers, and prints"
            + " a line for each. One that an earlier replay sent is passed over. Give it the same"
            + " topics and token-from as run.",
    customSynopsis =
        "didstream replay [--code CODE] [--issuer NAME] [--since TIME] [--until TIME] [OPTIONS]",
    footer = {
      "%nExit status: 0 done, 2 wrong use, 3 a token could not be sent.",
      "%nExample:",
      "  ./didstream replay --code did_unresolved --since 2h --dry-run"
    })
public final class ReplayCommand extends Subcommand {
  @Option(
      names = "--code",
      paramLabel = "CODE",
      split = ",",
      description = "Only those with one of these errors.")
  private List<String> codes = List.of();

  @Option(
      names = "--issuer",
      paramLabel = "NAME",
      description = "Only those that name one of these issuers, also inside a presentation.")
  private List<String> issuers = List.of();

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description = "Only verdicts from then on: an RFC 3339 time, or how long ago, such as 2h.")
  private @Nullable String since;

  @Option(names = "--until", paramLabel = "TIME", description = "Only verdicts before then.")
  private @Nullable String until;

  @Option(names = "--dry-run", description = "Print what would be sent, and send nothing.")
  private boolean dryRun;

  @Option(names = "--again", description = "Also those that an earlier replay sent.")
  private boolean again;

  private final Map<Replayer.Outcome, Long> counts = new EnumMap<>(Replayer.Outcome.class);
  private boolean failedAny;

  public ReplayCommand(Console console) {
    super(console, Setting.Group.CLUSTER, Setting.Group.RECORDS);
  }

  @Override
  int run(Settings settings) throws InterruptedException {
    List<ErrorCode> errors = codes.stream().map(ReplayCommand::code).toList();
    List<String> names = issuers.stream().map(ReplayCommand::issuer).toList();
    Instant from = since == null ? Instant.EPOCH : time("--since", since);
    Instant to = until == null ? Instant.MAX : time("--until", until);
    if (!from.isBefore(to)) {
      throw CommandException.usage("--since must lie before --until");
    }
    try (Replayer replayer =
        new Replayer(Cluster.of(settings), SettingsMapper.pipeline(settings), dryRun)) {
      replayer.refusals().forEach(console::note);
      replayer.replay(
          from,
          verdict ->
              verdict.verifiedAt().isBefore(to)
                  && (errors.isEmpty() || errors.stream().anyMatch(verdict::has))
                  && (names.isEmpty() || namesAny(verdict, names)),
          again,
          new Printer());
    } catch (KafkaException e) {
      throw CommandException.because(
          "The replay stopped after "
              + count(Replayer.Outcome.SENT)
              + " tokens, and can be run again",
          e);
    }
    long before = count(Replayer.Outcome.SENT_BEFORE);
    console.note(
        (dryRun ? "Tokens that would be sent: " : "Tokens sent: ")
            + count(Replayer.Outcome.SENT)
            + (before == 0 ? "" : ". Passed over, since an earlier replay sent them: " + before));
    return failedAny ? CommandException.OTHER : 0;
  }

  private long count(Replayer.Outcome outcome) {
    return counts.getOrDefault(outcome, 0L);
  }

  private static boolean namesAny(Verdict verdict, List<String> names) {
    Verified verified = verdict.verified();
    return names.contains(
            verified != null ? verified.issuer() : requireNonNullElse(verdict.claimedIssuer(), ""))
        || verdict.credentials().stream().anyMatch(credential -> namesAny(credential, names));
  }

  private final class Printer implements Replayer.Listener {
    @Override
    public void failed(Verdict verdict, String reason) {
      failedAny = true;
      console.printError("The verdict " + verdict.id() + " " + reason);
    }

    @Override
    public void decided(byte @Nullable [] key, Verdict verdict, Replayer.Outcome outcome) {
      counts.merge(outcome, 1L, Long::sum);
      if (outcome == Replayer.Outcome.SENT) {
        console.printEscaped(
            Json.object()
                .put("key", key == null ? null : new String(key, UTF_8))
                .put("id", verdict.id())
                .put("claimedIssuer", verdict.claimedIssuer())
                .put("code", verdict.errors().get(0).code())
                .put("verifiedAt", verdict.verifiedAt().toString())
                .toString());
      }
    }
  }

  private static ErrorCode code(String text) {
    Map<String, ErrorCode> known = new TreeMap<>();
    Arrays.stream(ErrorCode.values())
        .filter(code -> code.status() == Status.INDETERMINATE)
        .forEach(code -> known.put(code.toString(), code));
    ErrorCode code = known.get(Text.trim(text).toLowerCase(Locale.ROOT));
    if (code == null) {
      throw CommandException.usage(
          "No indeterminate verdict has the code "
              + Text.clip(text)
              + "; they have "
              + String.join(", ", known.keySet()));
    }
    return code;
  }

  private static String issuer(String text) {
    try {
      return Options.issuerName(Text.trim(text));
    } catch (IllegalArgumentException e) {
      throw CommandException.badValue("--issuer", text, String.valueOf(e.getMessage()));
    }
  }

  private static Instant time(String flag, String text) {
    Timestamp time = Timestamp.parse(Text.trim(text));
    try {
      return time != null && time.zoned()
          ? time.instant()
          : Instant.now().minus(Parsers.duration(Text.trim(text)));
    } catch (IllegalArgumentException e) {
      throw CommandException.badValue(
          flag,
          text,
          "it is not a time with its zone, such as 2026-06-01T00:00:00Z, or an age, such as 2h");
    }
  }
}
