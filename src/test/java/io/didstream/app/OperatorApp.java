package io.didstream.app;

import io.didstream.resolver.FetchSettings;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.StreamVerifier;
import io.didstream.topology.WithVerdict;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;

/** A user's application. It uses the topics of a pipeline with its id, so a {@link Client} fits. */
final class OperatorApp {
  static final Serde<String> TEXT = Serdes.String();

  final StreamsBuilder builder = new StreamsBuilder();
  final Properties properties = new Properties();
  final Topics topics;
  final StreamVerifier didstream;

  OperatorApp(String servers, String id, Path state, PipelineSettings settings) {
    topics = new Topics(id + ".");
    properties.put("bootstrap.servers", servers);
    properties.put("application.id", id);
    properties.put("state.dir", state.toString());
    properties.put("processing.guarantee", "exactly_once_v2");
    // So that a test can remove a killed run from its group.
    properties.put("main.consumer.group.instance.id", "only");
    didstream =
        new StreamVerifier(
            builder,
            new Verifier(VerifierSettings.defaults()),
            settings.withTopics(topics).withLookupTimeout(Duration.ofMinutes(10)),
            properties);
  }

  KStream<String, String> tokens() {
    return builder.stream(topics.tokens(), Consumed.with(TEXT, TEXT));
  }

  KStream<String, WithVerdict<String>> verify(
      String name, KStream<String, String> stream, Request.Header... options) {
    return didstream.verify(name, stream, TEXT, TEXT, each -> Request.of(each.value(), options));
  }

  void publish(KStream<String, WithVerdict<String>> verified) {
    verified
        .mapValues(WithVerdict::verdict)
        .to(
            (key, verdict, context) -> topics.verdicts(verdict.status()),
            Produced.with(TEXT, DidstreamSerdes.verdict()));
  }

  /** Verifies each token where it arrives, and under the key {@code KEY/2} after a repartition. */
  public static void main(String[] args) {
    OperatorApp app =
        new OperatorApp(args[0], args[1], Path.of(args[2]), PipelineSettings.defaults());
    KStream<String, String> tokens = app.tokens();
    app.publish(app.verify("first", tokens));
    app.publish(
        app.verify(
            "second",
            tokens
                .selectKey((key, token) -> key + "/2")
                .repartition(
                    Repartitioned.with(TEXT, TEXT).withName("again").withNumberOfPartitions(1))));
    app.didstream.runResolver(
        FetchSettings.defaults()
            .withAllowedHosts(List.of("localhost"))
            .withPrivateHosts(List.of("localhost"))
            .withFedMethods(List.of("example")));
    app.didstream.createStreams(app.builder.build()).start();
  }
}
