package io.didstream.app.commands;

import static java.util.Objects.requireNonNullElse;

import io.didstream.app.access.KafkaTools;
import io.didstream.app.access.Needs;
import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.doctor.Doctor;
import io.didstream.app.doctor.Finding;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.StreamsSetup;
import io.didstream.app.process.Logging;
import io.didstream.app.settings.Parsers;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineTopics;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Checks a cluster, or prints what an administrator must create on it. */
@Command(
    name = "doctor",
    description =
        "Checks the connection, the brokers' version, each right, each topic's settings and the"
            + " transactions, and prints the commands that cure what it finds. It changes nothing."
            + " Give it the settings that run has.",
    customSynopsis = "didstream doctor [--for COMMAND] [--print-setup] [OPTIONS]",
    footer = {
      "%nExit status: 0 no problem, 1 a problem, 2 wrong use, 3 the cluster could not be checked.",
      "%nExamples:",
      "  ./didstream doctor --config didstream.properties",
      "  ./didstream doctor --print-setup --bootstrap-servers kafka:9093 --principal User:didstream"
    })
public final class DoctorCommand extends Subcommand {
  private static final String COMMANDS = "run, resolver, send, replay or repair-topics";

  @Option(
      names = "--for",
      paramLabel = "COMMAND",
      description = "Whose needs to check: " + COMMANDS + ". Default: run")
  private String command = "run";

  @Option(
      names = "--print-setup",
      description = "Print a script that creates the topics and ACLs, and connect to nothing.")
  private boolean printSetup;

  @Option(
      names = "--principal",
      paramLabel = "NAME",
      description = "Whom the printed ACLs are for. Default: the user in sasl.jaas.config")
  private @Nullable String principal;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "How long a transaction may stay open. Default: 30s")
  private String wait = "30s";

  private int problems;
  private int warnings;

  public DoctorCommand(Console console) {
    super(console, Setting.Group.values());
  }

  @Override
  int run(Settings settings) throws InterruptedException {
    Logging.silence();
    StreamsSetup setup = new StreamsSetup(settings);
    Cluster cluster = Cluster.of(settings);
    Function<PipelineTopics, Needs> needs = needs(setup);
    Doctor doctor = new Doctor(cluster, grantee(cluster), patience());
    if (printSetup) {
      printSetup(needs.apply(setup.topics()), cluster.tools(), doctor.principal());
      return 0;
    }
    try {
      doctor.examine(setup.topics(), needs, this::print);
    } catch (KafkaException e) {
      throw CommandException.because("The check stopped", e);
    }
    console.note("Problems: " + problems + ". Warnings: " + warnings + ".");
    return problems == 0 ? 0 : 1;
  }

  private Function<PipelineTopics, Needs> needs(StreamsSetup setup) {
    Topics names = setup.pipeline().topics();
    return switch (command) {
      case "run" -> setup::needs;
      case "resolver" -> Needs::ofResolver;
      case "send" ->
          topics -> Needs.ofSend(topics.settings(), List.of(topics.settings().managedInput()));
      case "replay" -> topics -> Needs.ofReplay(topics.settings(), false);
      case "repair-topics" -> topics -> Needs.ofRepair(names, false);
      default -> throw CommandException.badValue("--for", command, "it is not " + COMMANDS);
    };
  }

  private String grantee(Cluster cluster) {
    if (principal == null) {
      return requireNonNullElse(cluster.login().principal(), "User:NAME");
    }
    if (!principal.matches("\\w+:\\P{C}+")) {
      throw CommandException.badValue("--principal", principal, "it is not like User:didstream");
    }
    return principal;
  }

  private Duration patience() {
    try {
      return Parsers.duration(wait);
    } catch (IllegalArgumentException e) {
      throw CommandException.badValue("--wait", wait, e.getMessage());
    }
  }

  private void printSetup(Needs needs, KafkaTools given, String grantee) {
    // Only a cluster with logins has other principals, and then the administrator needs one too.
    KafkaTools tools =
        new KafkaTools(
            given.bootstrapServers(), given.secured() || !grantee.endsWith(":ANONYMOUS"));
    console.print("#!/bin/sh\nset -e");
    if (tools.secured()) {
      console.print("# admin.properties must hold the Kafka settings with which you log in.");
    }
    if (!needs.topics().isEmpty()) {
      console.print("\n# Leave out a --config that the cluster refuses, but for cleanup.policy.");
      needs.topics().forEach(topic -> console.printEscaped(tools.create(topic)));
    }
    console.print("\n# The rights of didstream " + needs.command() + ".");
    tools.grant(grantee, needs.rights()).forEach(console::printEscaped);
  }

  private void print(Finding finding) {
    problems += finding.level() == Finding.Level.PROBLEM ? 1 : 0;
    warnings += finding.level() == Finding.Level.WARNING ? 1 : 0;
    console.printEscaped(
        "%-8s %s".formatted(finding.level().name().toLowerCase(Locale.ROOT), finding.text()));
    finding.commands().forEach(line -> console.printEscaped("           " + line));
  }
}
