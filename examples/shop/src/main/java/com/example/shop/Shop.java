package com.example.shop;

import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.serdes.Topics;
import io.didstream.topology.DidstreamTopology;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.StoreGuard;
import io.didstream.topology.TopicSetup;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;

/**
 * Verifies a token twice: with the verifier alone, and in a Streams application of its own, which
 * also reads the verdicts. Its arguments are a Kafka broker and a token's file.
 */
public final class Shop {
  private static final String APPLICATION = "shop";

  public static void main(String[] args) throws Exception {
    String servers = args[0];
    String token = Files.readString(Path.of(args[1]));
    Verifier verifier = new Verifier(VerifierSettings.defaults());

    Verdict direct = verifier.verify(Request.of(token), key -> null, Instant.now()).verdict();
    System.out.println("The verifier says: " + direct.status());
    System.out.println("The stream says: " + throughKafka(servers, verifier, token).status());
  }

  private static Verdict throughKafka(String servers, Verifier verifier, String token)
      throws Exception {
    Map<String, Object> cluster = Map.of("bootstrap.servers", servers);
    Topics topics = new Topics("shop.");
    // No resolver runs here, so the shop would supply the documents itself.
    PipelineSettings settings = PipelineSettings.defaults().withTopics(topics).withRefreshes(false);
    try (Admin admin = Admin.create(cluster)) {
      settings = TopicSetup.prepare(admin, settings, APPLICATION, 1, (short) -1).settings();
    }

    String visit = UUID.randomUUID().toString();
    CompletableFuture<Verdict> answer = new CompletableFuture<>();
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(topics.verdicts(), Consumed.with(Serdes.String(), DidstreamSerdes.verdict()))
        .filter((key, verdict) -> visit.equals(key))
        .foreach((key, verdict) -> answer.complete(verdict));

    Properties config = new Properties();
    config.putAll(cluster);
    config.putAll(DidstreamTopology.streamsConfig(settings));
    config.put(StreamsConfig.APPLICATION_ID_CONFIG, APPLICATION);
    config.put(StreamsConfig.STATE_DIR_CONFIG, "target/state");
    // The guard pauses the stream while a key's removal could be hidden from it.
    StoreGuard guard = new StoreGuard(settings);
    Topology topology = DidstreamTopology.addTo(builder.build(), verifier, settings, guard);
    try (KafkaStreams streams = guard.createStreams(topology, config);
        KafkaProducer<String, String> producer =
            new KafkaProducer<>(cluster, new StringSerializer(), new StringSerializer())) {
      streams.start();
      producer.send(new ProducerRecord<>(topics.tokens(), visit, token)).get();
      return answer.get(2, TimeUnit.MINUTES);
    }
  }
}
