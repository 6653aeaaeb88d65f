package io.didstream.app.commands;

import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.http.HttpSettings;
import io.didstream.app.http.WebServer;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.ConnectionMonitor;
import io.didstream.app.kafka.RunningResolver;
import io.didstream.app.kafka.StreamsSetup;
import io.didstream.app.kafka.TopicMonitor;
import io.didstream.app.metrics.ProcessMetrics;
import io.didstream.app.metrics.ResolverMeters;
import io.didstream.app.process.Logging;
import io.didstream.app.process.ReadinessLog;
import io.didstream.app.process.SignalHandler;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.resolver.FetchSettings;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;

/** Runs the resolver alone. */
@Command(
    name = "resolver",
    description =
        "Runs only the resolver, so that verifiers need no way out to the network. Start those with"
            + " --resolver=false.",
    customSynopsis = "didstream resolver [OPTIONS]",
    footer = {
      "%nExample:",
      "  ./didstream resolver --bootstrap-servers kafka:9092 --http-port 8081"
    })
public final class ResolverCommand extends Subcommand {
  public ResolverCommand(Console console) {
    super(
        console,
        Setting.Group.CLUSTER,
        Setting.Group.PIPELINE,
        Setting.Group.LIMITS,
        Setting.Group.FETCHING);
  }

  @Override
  int run(Settings settings) {
    Logging log = new Logging(settings, console);
    return log.run(() -> serve(settings, log));
  }

  private static int serve(Settings settings, Logging log) throws InterruptedException {
    FetchSettings fetching = SettingsMapper.fetching(settings);
    if (fetching == null) {
      throw CommandException.usage("A resolver has nothing to do offline");
    }
    StreamsSetup setup = new StreamsSetup(settings);
    Cluster cluster = Cluster.of(settings);
    CountDownLatch stop = new CountDownLatch(1);
    SignalHandler.onTermination(stop::countDown);
    try (WebServer web = WebServer.listen(HttpSettings.of(settings, log::warn));
        ProcessMetrics registry = new ProcessMetrics()) {
      if (settings.isOn(Setting.MONITORING)) {
        web.add(registry.routes());
      }
      try (TopicMonitor topics = TopicMonitor.startForResolver(cluster, setup, log::start);
          ConnectionMonitor connection = ConnectionMonitor.start(cluster);
          RunningResolver resolver =
              RunningResolver.start(
                  cluster,
                  setup,
                  fetching,
                  SettingsMapper.resolverLimits(settings),
                  new ResolverMeters(registry.meters()))) {
        web.probe(
            () ->
                resolver.service().isReady() || !connection.faults().isEmpty()
                    ? connection.faults()
                    : List.of("It is reading its topics"),
            resolver::isLive);
        ReadinessLog readinessLog = new ReadinessLog();
        for (boolean greeted = false;
            !stop.await(100, TimeUnit.MILLISECONDS);
            resolver.checkHealth()) {
          topics.checkHealth();
          readinessLog.note(connection.faults());
          if (!greeted && resolver.service().isReady()) {
            greeted = true;
            log.announce(
                "didstream is ready, and answers "
                    + setup.pipeline().topics().lookups()
                    + ".\n  Probes      "
                    + web.url()
                    + "/ready and /live");
          }
        }
      }
    }
    log.announce("didstream has stopped.");
    return 0;
  }
}
