package io.didstream.bench;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.didstream.app.http.AsyncRoute;
import io.didstream.app.http.HttpSettings;
import io.didstream.app.http.Response;
import io.didstream.app.http.WebServer;
import io.didstream.app.process.Logging;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.model.text.Json;
import java.util.List;
import java.util.Map;

/** The program's HTTP server, whose {@code /v1/verify} reads the token and answers {@code {}}. */
public final class FixedAnswer {
  private FixedAnswer() {}

  /** Takes the port. */
  public static void main(String[] args) {
    Logging.silence();
    Settings settings = Settings.load(null, Map.of(), Map.of(Setting.HTTP_PORT, args[0]), Map.of());
    Response fixed = Response.json(Json.object());
    WebServer.listen(
            HttpSettings.of(settings, message -> {}),
            Map.of("/v1/verify", new AsyncRoute(0, 1 << 20, call -> completedFuture(fixed))))
        .probe(List::of, () -> true);
  }
}
