package com.example.shop;

import io.didstream.model.verdict.Verdict;
import io.didstream.resolver.FetchSettings;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.StreamVerifier;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;

/**
 * Joins the verdicts on approvals to the orders that they approve. Both topics are keyed by the
 * order's id. Its arguments are a Kafka broker and a token's file.
 */
public final class Orders {
  private static final Serde<String> TEXT = Serdes.String();

  public static void main(String[] args) throws Exception {
    Properties properties = new Properties();
    properties.put("bootstrap.servers", args[0]);
    properties.put("application.id", "orders");
    properties.put("state.dir", "target/state");
    properties.put("processing.guarantee", "exactly_once_v2");

    StreamsBuilder builder = new StreamsBuilder();
    Verifier verifier = new Verifier(VerifierSettings.defaults());
    PipelineSettings settings = PipelineSettings.defaults().withTopics(new Topics("shop."));
    StreamVerifier didstream = new StreamVerifier(builder, verifier, settings, properties);

    KTable<String, String> orders = builder.table("orders", Consumed.with(TEXT, TEXT));
    KStream<String, String> approvals = builder.stream("approvals", Consumed.with(TEXT, TEXT));
    CountDownLatch decided = new CountDownLatch(2);
    didstream
        .verify("approval", approvals, TEXT, TEXT, approval -> Request.of(approval.value()))
        .join(orders, (approval, order) -> decide(order, approval.verdict()))
        .foreach(
            (id, decision) -> {
              System.out.println(id + ": " + decision);
              decided.countDown();
            });
    didstream.runResolver(FetchSettings.defaults());

    sendSamples(properties, Files.readString(Path.of(args[1])));
    try (KafkaStreams streams = didstream.createStreams(builder.build())) {
      streams.start();
      if (!decided.await(2, TimeUnit.MINUTES)) {
        throw new TimeoutException("The orders were not decided");
      }
    }
  }

  /** A real shop also needs a trust policy, and a claim in the token that names the order. */
  private static String decide(String order, Verdict verdict) {
    return switch (verdict.status()) {
      case VALID -> "ship " + order;
      case INVALID -> "refuse " + order + ": " + verdict.errors().get(0).code();
      case INDETERMINATE -> "hold " + order + ": " + verdict.errors().get(0).code();
    };
  }

  private static void sendSamples(Properties properties, String token) throws Exception {
    try (Admin admin = Admin.create(properties);
        var producer = new KafkaProducer<>(properties, TEXT.serializer(), TEXT.serializer())) {
      Set<String> existing = admin.listTopics().names().get();
      for (String topic : List.of("orders", "approvals")) {
        if (!existing.contains(topic)) {
          admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1))).all().get();
        }
      }
      producer.send(new ProducerRecord<>("orders", "order-1", "3 apples")).get();
      producer.send(new ProducerRecord<>("orders", "order-2", "a piano")).get();
      producer.send(new ProducerRecord<>("approvals", "order-1", token)).get();
      producer.send(new ProducerRecord<>("approvals", "order-2", "trust me")).get();
    }
  }
}
