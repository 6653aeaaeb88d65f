package io.didstream.topology;

import static io.didstream.testkit.Fixtures.NOW;

import io.didstream.serdes.Topics;
import io.didstream.testkit.Schemas;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;

/** An application with a {@link StreamVerifier}, as its author would test it. */
final class OperatorDrive implements AutoCloseable {
  static final Serde<String> TEXT = Serdes.String();
  static final Verifier VERIFIER = new Verifier(VerifierSettings.defaults());

  final StreamsBuilder builder = new StreamsBuilder();
  final Properties properties;
  final StreamVerifier didstream;
  Topology topology;
  TopologyTestDriver driver;

  OperatorDrive(PipelineSettings settings, Map<String, ?> own) {
    properties = properties(own);
    didstream = new StreamVerifier(builder, VERIFIER, settings, properties);
  }

  static Properties properties(Map<String, ?> own) {
    Properties properties = new Properties();
    properties.put("application.id", "shop");
    properties.put("processing.guarantee", "exactly_once_v2");
    properties.putAll(own);
    return properties;
  }

  KStream<String, String> stream(String topic) {
    return builder.stream(topic, Consumed.with(TEXT, TEXT));
  }

  /** Takes each value as a token. */
  KStream<String, WithVerdict<String>> verify(
      String name, KStream<String, String> stream, Request.Header... options) {
    return didstream.verify(name, stream, TEXT, TEXT, each -> Request.of(each.value(), options));
  }

  /** A list that gains each record of the stream. */
  static <K, V> List<Record<K, V>> collect(KStream<K, V> stream) {
    List<Record<K, V>> records = new ArrayList<>();
    stream.process(
        () ->
            new Processor<K, V, Void, Void>() {
              @Override
              public void process(Record<K, V> record) {
                records.add(record);
              }
            });
    return records;
  }

  static <V> List<String> gists(List<Record<String, WithVerdict<V>>> records) {
    return records.stream()
        .map(record -> record.key() + "=" + Schemas.gist(record.value().verdict()))
        .toList();
  }

  void start() {
    topology = topology == null ? builder.build(properties) : topology;
    driver = new TopologyTestDriver(topology, properties, NOW);
  }

  TestInputTopic<String, String> input(String topic) {
    return driver.createInputTopic(topic, TEXT.serializer(), TEXT.serializer());
  }

  /** Supplies a document, or removes it with null, and gives the tasks time to notice. */
  void feed(String did, String document) {
    input(Topics.DEFAULT.resolutions()).pipeInput(did, document);
    driver.advanceWallClockTime(Duration.ofMillis(200));
  }

  void feed(TestIssuer issuer) {
    feed(issuer.did(), issuer.document());
  }

  @Override
  public void close() {
    if (driver != null) {
      driver.close();
    }
  }
}
