package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.model.did.Freshness;
import io.didstream.model.verdict.Status;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.serdes.Topics;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.Schemas;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;

/** The topology under a {@link TopologyTestDriver}. */
final class Drive implements AutoCloseable {
  private static final Topics TOPICS = Topics.DEFAULT;

  final TopologyTestDriver driver;
  private final TestInputTopic<byte[], byte[]> tokens;
  private final TestInputTopic<byte[], byte[]> resolutions;

  Drive(PipelineSettings settings) {
    this(new Topology(), settings);
  }

  Drive(Topology own, PipelineSettings settings) {
    this(own, settings, VerifierSettings.defaults());
  }

  Drive(Topology own, PipelineSettings settings, VerifierSettings verifier) {
    this(own, settings, verifier, new PipelineListener() {});
  }

  Drive(
      Topology own,
      PipelineSettings settings,
      VerifierSettings verifier,
      PipelineListener listener) {
    this(own, new InstanceState(new Verifier(verifier), settings, listener, null));
  }

  Drive(Topology own, InstanceState instance) {
    Properties config = new Properties();
    config.putAll(DidstreamTopology.streamsConfig(instance.settings));
    DidstreamTopology.add(own, instance);
    driver = new TopologyTestDriver(own, config, Fixtures.NOW);
    tokens = input(instance.settings.inputs().get(0));
    resolutions = input(TOPICS.resolutions());
  }

  TestInputTopic<byte[], byte[]> input(String topic) {
    return driver.createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer());
  }

  List<TestRecord<byte[], byte[]>> output(String topic) {
    return driver.producedTopicNames().contains(topic)
        ? driver
            .createOutputTopic(topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
            .readRecordsToList()
        : List.of();
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(UTF_8);
  }

  void send(String key, String token, Header... headers) {
    tokens.pipeInput(new TestRecord<>(bytes(key), bytes(token), new RecordHeaders(headers)));
  }

  void feed(String key, String resolution) {
    resolutions.pipeInput(bytes(key), bytes(resolution));
  }

  /** As a resolver writes an entry; the times are seconds from the start. */
  void fetched(TestIssuer issuer, long checkedAt, long pause) {
    Instant at = Fixtures.NOW.plusSeconds(checkedAt);
    Freshness freshness =
        new Freshness(
            at,
            at.plusSeconds(pause),
            at.plusSeconds(240),
            at.plusSeconds(300),
            at.plusSeconds(3600),
            null,
            0,
            null);
    resolutions.pipeInput(
        new TestRecord<>(
            bytes("fetched:" + issuer.did()),
            bytes(issuer.document()),
            new RecordHeaders().add(Freshness.HEADER, freshness.toBytes())));
  }

  void feed(TestIssuer issuer) {
    feed(issuer.did(), issuer.document());
  }

  void feedList(String url, String list) {
    input(TOPICS.statusLists()).pipeInput(bytes(url), bytes(list));
  }

  /** The retractions since the last call, as {@code key=code}, sorted. */
  List<String> retractions() {
    return output(TOPICS.retractions()).stream()
        .map(
            record ->
                new String(record.key(), UTF_8)
                    + "="
                    + DidstreamSerdes.retraction()
                        .deserializer()
                        .deserialize("", Schemas.valid("retraction", record.value()))
                        .errors()
                        .get(0)
                        .code())
        .sorted()
        .toList();
  }

  void pass(Duration time) {
    driver.advanceWallClockTime(time);
  }

  /** The verdicts since the last call, each on the topic of its status. */
  List<TestRecord<byte[], byte[]>> verdictRecords() {
    List<TestRecord<byte[], byte[]>> all = new ArrayList<>();
    for (Status status : Status.values()) {
      for (TestRecord<byte[], byte[]> record : output(TOPICS.verdicts(status))) {
        assertThat(Schemas.verdict(record.value()).status()).isEqualTo(status);
        all.add(record);
      }
    }
    return all;
  }

  /** The same as {@code key=gist}, sorted. */
  List<String> gists() {
    return verdictRecords().stream()
        .map(
            record ->
                (record.key() == null ? null : new String(record.key(), UTF_8))
                    + "="
                    + Schemas.gist(Schemas.verdict(record.value())))
        .sorted()
        .toList();
  }

  List<String> lookups() {
    return output(TOPICS.lookups()).stream()
        .map(
            record ->
                DidstreamSerdes.lookup()
                    .deserializer()
                    .deserialize("", Schemas.valid("lookup", record.value()))
                    .target())
        .toList();
  }

  @Override
  public void close() {
    driver.close();
  }
}
