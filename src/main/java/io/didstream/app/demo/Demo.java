package io.didstream.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.app.console.CommandException;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.serdes.Topics;
import io.didstream.verifier.TrustAnchors;
import io.didstream.verifier.VerifierSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Produces the records of the {@link Scenario} to the pipeline, step by step. */
public final class Demo implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Demo.class);

  private final KafkaProducer<String, String> producer;
  private final Scenario scenario;
  private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();

  /** Turns fetching off, and keeps the demo's made-up issuers out of a real pipeline's topics. */
  public static void adapt(Settings settings) {
    if (settings.isGiven(Setting.BOOTSTRAP_SERVERS) && !settings.isGiven(Setting.TOPIC_PREFIX)) {
      throw CommandException.usage(
          "On your own cluster, give the demo topics of its own, such as --topic-prefix demo.");
    }
    if (!SettingsMapper.pipeline(settings).readsBareTokens()) {
      throw CommandException.usage(
          "The demo sends bare tokens that are made up, so it cannot go with tokens-topic,"
              + " pass-topic or token-from");
    }
    settings.force(Setting.OFFLINE, "true");
    settings.suggest(Setting.HTTPS_ISSUERS, WalletSamples.HTTPS_HOST);
    settings.suggest(Setting.LOOKUP_TIMEOUT, "5s");
    settings.suggest(Setting.DATA, Path.of(Setting.DATA.defaultValue(), "demo").toString());
  }

  /** The same settings, with the demo's own CA as their trust anchor. */
  public static VerifierSettings withAnchor(VerifierSettings settings) {
    TrustAnchors anchors = TrustAnchors.parse(WalletSamples.AUTHORITY.root());
    return settings.withTrustAnchors(() -> anchors);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until it is closed.
  public Demo(Cluster cluster, Topics topics, BooleanSupplier ready) {
    producer =
        new KafkaProducer<>(
            cluster.clientConfig("producer"), new StringSerializer(), new StringSerializer());
    scenario = new Scenario(topics);
    thread.scheduleWithFixedDelay(
        () -> step(ready), 0, 1000 / Scenario.STEPS_PER_SECOND, TimeUnit.MILLISECONDS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing depends on one record of the demo.
  private void step(BooleanSupplier ready) {
    try {
      for (Scenario.Event event :
          ready.getAsBoolean() ? scenario.next() : List.<Scenario.Event>of()) {
        ProducerRecord<String, String> record =
            new ProducerRecord<>(
                event.topic(), event.key(), event.value().isEmpty() ? null : event.value());
        event.headers().forEach((name, value) -> record.headers().add(name, value.getBytes(UTF_8)));
        producer.send(record);
      }
    } catch (RuntimeException e) {
      if (!thread.isShutdown()) {
        LOG.warn("The demo could not send: {}", CommandException.reason(e));
      }
    }
  }

  @Override
  public void close() {
    thread.shutdownNow();
    producer.close(Duration.ofSeconds(1));
  }
}
