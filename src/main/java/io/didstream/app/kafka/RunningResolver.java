package io.didstream.app.kafka;

import io.didstream.app.console.CommandException;
import io.didstream.resolver.FetchSettings;
import io.didstream.topology.resolver.ResolverService;
import org.apache.kafka.common.KafkaException;

/** The resolver service as a command runs it: a fault becomes a {@link CommandException}. */
public record RunningResolver(ResolverService service) implements AutoCloseable {
  public static RunningResolver start(
      Cluster cluster,
      StreamsSetup setup,
      FetchSettings fetching,
      ResolverService.Limits limits,
      ResolverService.Listener listener) {
    try {
      return new RunningResolver(
          ResolverService.start(
              new ResolverService.Config(
                  setup.applicationId(setup.pipeline()),
                  cluster.clientConfig("consumer"),
                  cluster.clientConfig("producer"),
                  setup.pipeline().forResolver(),
                  fetching,
                  limits,
                  listener)));
    } catch (KafkaException e) {
      throw CommandException.because("The resolver did not start", e);
    }
  }

  public boolean isLive() {
    return service.failure() == null;
  }

  /** Throws if the service has died. */
  public void checkHealth() {
    Throwable cause = service.failure();
    if (cause != null) {
      throw CommandException.because("The resolver has stopped", cause);
    }
  }

  @Override
  public void close() {
    service.close();
  }
}
