package io.didstream.app.commands;

import io.didstream.app.console.Console;
import io.didstream.app.dashboard.Monitoring;
import io.didstream.app.demo.Demo;
import io.didstream.app.http.HttpSettings;
import io.didstream.app.http.WebServer;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.EmbeddedBroker;
import io.didstream.app.kafka.Pipeline;
import io.didstream.app.kafka.RunningResolver;
import io.didstream.app.kafka.StreamsSetup;
import io.didstream.app.process.DataFolder;
import io.didstream.app.process.Logging;
import io.didstream.app.process.SignalHandler;
import io.didstream.app.settings.Parsers;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.app.verify.ApiSettings;
import io.didstream.app.verify.VerifyRoutes;
import io.didstream.app.verify.VerifyService;
import io.didstream.model.verdict.Status;
import io.didstream.resolver.FetchSettings;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.resolver.ResolverService;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;

/** Runs the pipeline until it is told to stop. */
@Command(
    name = "run",
    description = "Runs the pipeline, on an embedded Kafka broker or on your own cluster.",
    customSynopsis = "didstream run [--bootstrap-servers HOSTS | --port PORT] [OPTIONS]",
    footer = {
      "%nExamples:",
      "  ./didstream run",
      "  ./didstream run --demo",
      "  ./didstream run --bootstrap-servers kafka:9093 --kafka security.protocol=SSL"
    })
public final class RunCommand extends Subcommand {
  private static final String GREETING =
      """
      didstream is ready.
        Dashboard   %s
        Kafka       %s
        Tokens      %s
        Documents   %s
        Verdicts    %s
        Verify      POST %s/v1/verify
        Probes      %s/ready and /live
        Data        %s
        Signatures  %s\
      """;
  private static final String FIRST_STEP =
      """


      Try this in another terminal:
        ./didstream send%s examples/login.jwt\
      """;

  public RunCommand(Console console) {
    super(console, Setting.Group.values());
  }

  @Override
  int run(Settings settings) {
    Logging log = new Logging(settings, console);
    return log.run(() -> serve(settings, log));
  }

  private static int serve(Settings settings, Logging log)
      throws IOException, InterruptedException {
    boolean demo = settings.isOn(Setting.DEMO);
    if (demo) {
      Demo.adapt(settings);
    }
    VerifierSettings verifierSettings = SettingsMapper.verifier(settings, log::warn);
    if (demo && !settings.isGiven(Setting.TRUST_ANCHORS)) {
      verifierSettings = Demo.withAnchor(verifierSettings);
    }
    Verifier verifier = new Verifier(verifierSettings);
    StreamsSetup setup = new StreamsSetup(settings);
    Topics topics = setup.pipeline().topics();
    ResolverService.Limits limits = SettingsMapper.resolverLimits(settings);
    FetchSettings fetching =
        settings.isOn(Setting.RESOLVER) ? SettingsMapper.fetching(settings) : null;
    boolean embedded = !settings.isGiven(Setting.BOOTSTRAP_SERVERS);
    int port = settings.get(Setting.PORT, Parsers::port);
    HttpSettings http = HttpSettings.of(settings, log::warn);
    ApiSettings api = ApiSettings.of(settings);

    CountDownLatch stop = new CountDownLatch(1);
    SignalHandler.onTermination(stop::countDown);
    try (DataFolder data = DataFolder.lock(settings.get(Setting.DATA, Path::of));
        VerifyService verifying = new VerifyService(verifier, http.verifyConcurrency());
        WebServer web = WebServer.listen(http, VerifyRoutes.of(verifying, api, verifierSettings));
        EmbeddedBroker broker = embedded ? EmbeddedBroker.start(data.broker(), port) : null;
        Monitoring monitoring = new Monitoring(settings, web)) {
      Cluster cluster =
          broker == null ? Cluster.of(settings) : Cluster.at(broker.address(), settings);
      try (Pipeline pipeline =
              Pipeline.start(
                  cluster, setup, verifier, monitoring.pipelineListener(), data, log::start);
          RunningResolver resolver =
              fetching == null
                  ? null
                  : RunningResolver.start(
                      cluster, setup, fetching, limits, monitoring.resolverListener());
          Demo traffic = demo ? new Demo(cluster, topics, pipeline::isReady) : null) {
        verifying.attach(pipeline, cluster);
        monitoring.attach(pipeline, cluster, topics, data, verifierSettings, verifying);
        web.probe(
            pipeline::reasonsNotReady,
            () -> pipeline.isLive() && (resolver == null || resolver.isLive()));
        String libraries = verifier.signatureLibraries();
        for (boolean greeted = false; !stop.await(100, TimeUnit.MILLISECONDS); ) {
          pipeline.checkHealth();
          // Reload an edited trust policy, or log its error, even while no tokens arrive.
          verifierSettings.trustPolicy();
          if (resolver != null) {
            resolver.checkHealth();
          }
          if (!greeted && pipeline.isReady()) {
            greeted = true;
            log.announce(
                GREETING.formatted(
                        monitoring.isOn() ? web.url() + "/" : "off",
                        cluster.bootstrapServers() + (embedded ? " (embedded)" : ""),
                        String.join(", ", pipeline.settings().inputs()),
                        topics.resolutions(),
                        outputsOf(pipeline.settings()),
                        web.url(),
                        web.url(),
                        data,
                        libraries)
                    // The example is a bare token, and is not for the user's own pass topic.
                    + (pipeline.settings().readsBareTokens()
                        ? FIRST_STEP.formatted(cluster.flagsToReach(pipeline.settings()))
                        : ""));
          }
        }
      }
    }
    log.announce("didstream has stopped.");
    return 0;
  }

  private static String outputsOf(PipelineSettings settings) {
    String verdicts =
        settings.verdictTopics().equals(settings.topics().verdicts())
            ? settings.verdictTopic(Status.VALID) + ", .invalid and .indeterminate"
            : String.join(", ", settings.verdictTopics());
    String pass = settings.passTopic();
    return pass == null ? verdicts : verdicts + "; valid records pass to " + pass;
  }
}
