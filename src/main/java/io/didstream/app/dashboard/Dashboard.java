package io.didstream.app.dashboard;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.app.http.AsyncRoute;
import io.didstream.app.http.Response;
import io.didstream.app.http.Route;
import io.didstream.app.kafka.Pipeline;
import io.didstream.app.metrics.LagMonitor;
import io.didstream.app.metrics.PipelineMeters;
import io.didstream.app.metrics.ResolverMeters;
import io.didstream.model.verdict.Status;
import io.didstream.topology.StoreGuard;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.Limit;
import io.didstream.verifier.TrustPolicy;
import io.didstream.verifier.VerifierSettings;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.jspecify.annotations.Nullable;

/** The routes that the dashboard's pages read. */
final class Dashboard implements AutoCloseable {
  /** Where the figures come from. {@code about} holds the facts that are fixed at start-up. */
  record Sources(
      Pipeline pipeline,
      PipelineMeters meters,
      TrafficRecorder traffic,
      LagMonitor lags,
      ResolverMeters resolver,
      ObjectNode about) {}

  private final Sources sources;
  private final VerifierSettings settings;
  private final VerifyEndpoint verifyEndpoint;
  private final DecodeEndpoint decodeEndpoint;
  private final ChartHistory history = new ChartHistory();
  private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until it is closed.
  Dashboard(Sources sources, VerifierSettings settings, VerifyEndpoint verifyEndpoint) {
    this.sources = sources;
    this.settings = settings;
    this.verifyEndpoint = verifyEndpoint;
    decodeEndpoint = new DecodeEndpoint(settings);
    thread.scheduleWithFixedDelay(this::sample, 0, 1, TimeUnit.SECONDS);
  }

  private void sample() {
    history.add(
        new ChartHistory.Sample(
            System.currentTimeMillis(),
            counts(),
            sources.meters().latencies(false),
            sources.meters().latencies(true),
            sources.lags().last().tokens(),
            sources.pipeline().view().waiting()));
    sources.traffic().tick();
  }

  private Map<String, Long> counts() {
    Map<String, Long> counts = new HashMap<>(Map.of("retracted", sources.meters().retractions()));
    Arrays.stream(Status.values())
        .forEach(status -> counts.put(status.toString(), sources.meters().verdicts(status)));
    return counts;
  }

  Map<String, Route> routes() {
    return Map.of(
        "/api/overview",
        Route.get(1, this::overview),
        "/api/verdicts",
        Route.get(3, query -> Response.json(sources.traffic().search(query))),
        "/api/did",
        new Route(10, 0, fromStores((query, body) -> did(query.getOrDefault("did", "")))),
        "/api/dids",
        new Route(10, 0, fromStores((query, body) -> dids(query))),
        "/api/decode",
        new Route(10, maxBodyBytes(), (query, body) -> decodeEndpoint.handle(body)));
  }

  Map<String, AsyncRoute> asyncRoutes() {
    return Map.of("/api/verify", verifyEndpoint.route(maxBodyBytes()));
  }

  /** JSON escaping can double the length of a token. */
  private int maxBodyBytes() {
    return 2 * settings.limit(Limit.TOKEN_SIZE) + (64 << 10);
  }

  private Response did(String did) {
    return new DidEndpoint(knowledge(), this::fedAt, settings).handle(did);
  }

  private Response dids(Map<String, String> query) {
    Pipeline pipeline = sources.pipeline();
    String search = query.getOrDefault("search", "");
    String after = query.getOrDefault("after", "");
    return new DidListEndpoint(knowledge(), this::fedAt)
        .handle(
            pipeline.view().names(pipeline.streams(), search, after, DidListEndpoint.PAGE_SIZE),
            pipeline.view().hasAllNames(pipeline.streams()));
  }

  private @Nullable Instant fedAt(String name) {
    return sources.pipeline().view().fedAt(sources.pipeline().streams(), name);
  }

  private Knowledge knowledge() {
    return sources.pipeline().view().knowledge(sources.pipeline().streams());
  }

  private static Route.Handler fromStores(Route.Handler handler) {
    return (query, body) -> {
      try {
        return handler.handle(query, body);
      } catch (InvalidStateStoreException e) {
        return Response.text(503, "The stores cannot be read while the stream starts or stops");
      }
    };
  }

  private Response overview(Map<String, String> query) {
    String after = query.getOrDefault("after", "");
    LagMonitor.Reading lags = sources.lags().last();
    ObjectNode json =
        sources
            .about()
            .deepCopy()
            .put("state", state())
            .put("allPartitions", lags.partitions())
            .put("watches", sources.pipeline().view().watches());
    ChartHistory.put(
        json,
        "storeLag",
        sources.pipeline().storeGuard().stores().stream().mapToDouble(StoreGuard.Store::lag).sum());
    sources.pipeline().partitions().forEach(json.putArray("partitions")::add);
    TrustPolicy policy = settings.trustPolicy();
    ArrayNode profiles = json.putArray("profiles");
    if (policy != null) {
      policy.profiles().byName().keySet().stream().sorted().forEach(profiles::add);
    }
    counts().forEach(json.putObject("totals")::put);
    json.putArray("points")
        .addAll(history.after(after.matches("\\d{1,18}") ? Long.parseLong(after) : 0));
    json.set("commonest", sources.traffic().topCounts());
    return Response.json(json.set("fetches", sources.resolver().toJson()));
  }

  private String state() {
    Pipeline pipeline = sources.pipeline();
    if (!pipeline.isLive()) {
      return "stopped";
    }
    if (!pipeline.storeGuard().isCurrent()) {
      return "paused";
    }
    return pipeline.isReady()
        ? "running"
        : pipeline.faults().isEmpty() ? "rebalancing" : "not ready";
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
