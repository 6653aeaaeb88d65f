package io.didstream.app.dashboard;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.app.http.WebServer;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.Pipeline;
import io.didstream.app.metrics.HttpMeters;
import io.didstream.app.metrics.LagMonitor;
import io.didstream.app.metrics.PipelineGauges;
import io.didstream.app.metrics.PipelineMeters;
import io.didstream.app.metrics.ProcessMetrics;
import io.didstream.app.metrics.ResolverMeters;
import io.didstream.app.process.DataFolder;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.verify.ApiSettings;
import io.didstream.app.verify.VerifyService;
import io.didstream.model.text.Json;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineListener;
import io.didstream.topology.resolver.ResolverService;
import io.didstream.verifier.VerifierSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The metrics and the dashboard of a pipeline, or with {@code monitoring} off, neither.
 *
 * <pre>
 *   new: serves /metrics and the static files ──attach──▶ also serves the dashboard's API ──▶ close
 * </pre>
 */
public final class Monitoring implements AutoCloseable {
  private final Settings settings;
  private final WebServer web;
  private final Redactor redactor;
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final @Nullable Parts parts;

  private record Parts(
      ProcessMetrics registry,
      PipelineMeters meters,
      TrafficRecorder traffic,
      ResolverMeters resolver) {}

  public Monitoring(Settings settings, WebServer web) {
    this.settings = settings;
    this.web = web;
    redactor = new Redactor(settings.isOn(Setting.DASHBOARD_CLAIMS));
    if (!settings.isOn(Setting.MONITORING)) {
      parts = null;
      return;
    }
    ProcessMetrics registry = new ProcessMetrics();
    closers.push(registry::close);
    PipelineMeters meters = new PipelineMeters(registry.meters());
    parts =
        new Parts(
            registry,
            meters,
            new TrafficRecorder(meters, redactor),
            new ResolverMeters(registry.meters()));
    web.add(registry.routes());
    web.add(Assets.routes());
    web.observe(new HttpMeters(registry.meters()));
  }

  public boolean isOn() {
    return parts != null;
  }

  public PipelineListener pipelineListener() {
    return parts == null ? new PipelineListener() {} : parts.traffic();
  }

  public ResolverService.Listener resolverListener() {
    return parts == null ? new ResolverService.Listener() {} : parts.resolver();
  }

  public void attach(
      Pipeline pipeline,
      Cluster cluster,
      Topics topics,
      DataFolder data,
      VerifierSettings verifierSettings,
      VerifyService verifying) {
    if (parts == null) {
      return;
    }
    boolean offline = settings.isOn(Setting.OFFLINE);
    LagMonitor lags = new LagMonitor(cluster, pipeline.group(), pipeline.settings());
    closers.push(lags::close);
    closers.push(new PipelineGauges(parts.registry().meters(), pipeline, lags, settings)::close);
    parts.registry().watchDisk(data.path());
    ObjectNode about =
        Json.object()
            .put("startedAt", Instant.now().toString())
            .put("tokensTopic", String.join(", ", pipeline.settings().inputs()))
            .put("resolutionsTopic", topics.resolutions())
            // The example is a bare token, and is not for the user's own pass topic.
            .put(
                "send",
                pipeline.settings().readsBareTokens()
                    ? "./didstream send" + cluster.flagsToReach(pipeline.settings())
                    : null)
            .put("demo", settings.isOn(Setting.DEMO))
            .put("showsClaims", redactor.showsClaims())
            .put(
                "resolver",
                offline ? "off" : settings.isOn(Setting.RESOLVER) ? "here" : "elsewhere");
    Dashboard dashboard =
        new Dashboard(
            new Dashboard.Sources(
                pipeline, parts.meters(), parts.traffic(), lags, parts.resolver(), about),
            verifierSettings,
            // Someone who tries a token offline should not wait for a fetch.
            new VerifyEndpoint(
                verifying,
                redactor,
                offline ? Duration.ZERO : ApiSettings.of(settings).lookupTimeout()));
    closers.push(dashboard::close);
    web.add(dashboard.routes());
    web.addAsync(dashboard.asyncRoutes());
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }
}
