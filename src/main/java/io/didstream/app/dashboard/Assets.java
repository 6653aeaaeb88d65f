package io.didstream.app.dashboard;

import static java.util.Objects.requireNonNull;

import io.didstream.app.http.Response;
import io.didstream.app.http.Route;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The files of the dashboard's pages, by their paths. */
final class Assets {
  private static final String CHARTS = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final List<String> OWN =
      List.of(
          "main.js",
          "dom.js",
          "overview.js",
          "charts.js",
          "verdicts.js",
          "explanation.js",
          "advice.js",
          "condition.js",
          "did.js",
          "dids.js",
          "try.js",
          "decoded.js",
          "raw.js",
          "style.css",
          "icon.svg");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  private Assets() {}

  static Map<String, Route> routes() {
    Map<String, Route> routes = new HashMap<>();
    routes.put("/", route("index.html"));
    OWN.forEach(name -> routes.put("/assets/" + name, route(name)));
    routes.put("/assets/uplot.js", route(CHARTS + "uPlot.esm.js"));
    routes.put("/assets/uplot.css", route(CHARTS + "uPlot.min.css"));
    return routes;
  }

  private static Route route(String resource) {
    String type = TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)) + "; charset=utf-8";
    return Route.get(
        1,
        query -> {
          try (InputStream in = requireNonNull(Assets.class.getResourceAsStream(resource))) {
            return Response.of(type, in.readAllBytes());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }
}
