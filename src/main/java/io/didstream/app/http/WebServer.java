package io.didstream.app.http;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.didstream.app.console.CommandException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.ssl.SslConnection;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/**
 * Serves the probes to anyone, and other routes behind the access filter and the rate limiter.
 *
 * <p>Jetty's few threads only move bytes and answer probes. They wait for no client and run no
 * other route's work, so neither can delay a probe or take the cores from the stream.
 */
public final class WebServer implements AutoCloseable {
  /** Beside one for each token under way. More than {@link BlockingRoutes} can hold. */
  static final int SPARE_CONNECTIONS = 256;

  private static final long UPKEEP_MILLIS = 250;

  private final InetAddress host;
  private final Server server;
  private final GuardedConnector connector;
  private final @Nullable Tls tls;
  private final AccessFilter accessFilter;
  private final RateLimiter rateLimiter = new RateLimiter(System::nanoTime);
  private final ByteBudget budget = new ByteBudget();
  private final BlockingRoutes blocking = new BlockingRoutes();
  private final ScheduledExecutorService upkeep =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "didstream-http-upkeep"));
  private final Map<String, AsyncRoute> routes = new ConcurrentHashMap<>();
  private final Map<String, AsyncRoute> probes =
      Map.of(
          "/ready", new AsyncRoute(0, 0, call -> completedFuture(readiness())),
          "/live", new AsyncRoute(0, 0, call -> completedFuture(liveness())));
  private volatile Supplier<List<String>> notReady = () -> List.of("It is starting");
  private volatile BooleanSupplier live = () -> true;
  private volatile ObjIntConsumer<String> observer = (path, status) -> {};

  private WebServer(HttpSettings settings, LongSupplier nanos) {
    host = settings.address().getAddress();
    accessFilter = new AccessFilter(settings);
    tls = settings.tls() == null ? null : new Tls(settings.tls());
    int selectors = 1 + Runtime.getRuntime().availableProcessors() / 8;
    // One thread accepts. The rest select, and open connections or go on with pipelined requests.
    int size = 1 + 2 * selectors + 1;
    QueuedThreadPool threads = new QueuedThreadPool(size, size);
    threads.setName("didstream-http");
    threads.setReservedThreads(0);
    server = new Server(threads);
    ConnectionFactory http = new Http1Factory();
    connector =
        new GuardedConnector(
            server,
            selectors,
            settings.verifyConcurrency() + SPARE_CONNECTIONS,
            nanos,
            tls == null
                ? new ConnectionFactory[] {http}
                : new ConnectionFactory[] {tls.before(http), http});
    connector.setHost(host.getHostAddress());
    connector.setPort(settings.address().getPort());
    server.addConnector(connector);
    server.setHandler(new Router());
    server.setErrorHandler(this::refuseMalformed);
  }

  public static WebServer listen(HttpSettings settings) {
    return listen(settings, Map.of());
  }

  /** Has these routes from its first request on. */
  public static WebServer listen(HttpSettings settings, Map<String, AsyncRoute> routes) {
    return listen(settings, routes, System::nanoTime);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // They run until it is closed.
  static WebServer listen(
      HttpSettings settings, Map<String, AsyncRoute> routes, LongSupplier nanos) {
    WebServer web = new WebServer(settings, nanos);
    web.addAsync(routes);
    try {
      web.server.start();
    } catch (Exception e) {
      web.close();
      throw CommandException.of(
          "The HTTP port "
              + settings.address().getPort()
              + " cannot be used ("
              + CommandException.reason(requireNonNullElse(e.getCause(), e))
              + "); choose another with --http-port");
    }
    web.upkeep.scheduleWithFixedDelay(
        web.connector::closeOverdue, 0, UPKEEP_MILLIS, TimeUnit.MILLISECONDS);
    if (web.tls != null) {
      web.upkeep.scheduleWithFixedDelay(
          web.tls::renewIfChanged, 0, UPKEEP_MILLIS, TimeUnit.MILLISECONDS);
    }
    return web;
  }

  /**
   * Until this is called, the process is live and not ready. {@code notReady} gives the reasons why
   * it is not, which anyone may read. Neither may block.
   */
  public void probe(Supplier<List<String>> notReady, BooleanSupplier live) {
    this.notReady = notReady;
    this.live = live;
  }

  public void add(Map<String, Route> byPath) {
    byPath.forEach((path, route) -> routes.put(path, blocking.adapt(route)));
  }

  public void addAsync(Map<String, AsyncRoute> byPath) {
    routes.putAll(byPath);
  }

  /** {@code observer} hears the path and status of each answer on a route that was added. */
  public void observe(ObjIntConsumer<String> observer) {
    this.observer = observer;
  }

  /** The server's base URL, with no trailing slash. */
  public String url() {
    String name = host.isAnyLocalAddress() ? "127.0.0.1" : host.getHostAddress();
    return (tls == null ? "http://" : "https://")
        + (name.contains(":") ? "[" + (host.isLoopbackAddress() ? "::1" : name) + "]" : name)
        + ":"
        + connector.getLocalPort();
  }

  private final class Router extends Handler.Abstract.NonBlocking {
    @Override
    public boolean handle(Request request, org.eclipse.jetty.server.Response out, Callback done) {
      // As it was sent, so that the access filter and the routes cannot read it in two ways.
      String path = requireNonNullElse(request.getHttpURI().getPath(), "");
      AsyncRoute probe = probes.get(path);
      AsyncRoute route = routes.get(path);
      Exchange exchange =
          new Exchange(
              request,
              out,
              done,
              budget,
              route == null ? status -> {} : status -> observer.accept(path, status));
      Response refusal = probe == null ? refusal(request, path, route) : null;
      if (probe != null) {
        exchange.serve(probe);
      } else if (refusal == null && route != null) {
        exchange.serve(route);
      } else {
        exchange.send(requireNonNullElse(refusal, Response.text(404, "There is no such page")));
      }
      return true;
    }
  }

  private @Nullable Response refusal(Request request, String path, @Nullable AsyncRoute route) {
    boolean encrypted =
        request.getConnectionMetaData().getConnection().getEndPoint()
            instanceof SslConnection.SslEndPoint;
    Response refusal =
        tls != null && !encrypted
            ? Response.text(400, "Use https; only the probes are served without TLS")
            : accessFilter.refusal(request.getHeaders(), path);
    int cost = refusal == null && route != null ? route.cost() : 1;
    // The address is missing if the socket has been closed.
    return cost == 0
            || (request.getConnectionMetaData().getRemoteSocketAddress()
                    instanceof InetSocketAddress client
                && rateLimiter.allows(client.getAddress(), refusal == null, cost))
        ? refusal
        : Response.later(429, "Too many requests; try again in a moment");
  }

  /** Answers what Jetty could not parse. Its own page would quote the request. */
  private boolean refuseMalformed(
      Request request, org.eclipse.jetty.server.Response out, Callback done) {
    new Exchange(request, out, done, budget, status -> {})
        .send(Response.text(out.getStatus(), HttpStatus.getMessage(out.getStatus())));
    return true;
  }

  private Response readiness() {
    List<String> reasons = notReady.get();
    return reasons.isEmpty()
        ? Response.text(200, "ready")
        : Response.text(503, "not ready\n" + String.join("\n", reasons));
  }

  private Response liveness() {
    return live.getAsBoolean() ? Response.text(200, "live") : Response.text(503, "not live");
  }

  @Override
  public void close() {
    upkeep.shutdownNow();
    blocking.close();
    LifeCycle.stop(server);
  }
}
