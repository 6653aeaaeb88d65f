package com.example.logins;

import io.didstream.model.verdict.Verdict;
import io.didstream.topology.StreamVerifier;
import io.didstream.topology.WithVerdict;
import io.didstream.verifier.Request;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.config.TopicBuilder;
import org.springframework.kafka.core.KafkaTemplate;

/** Verifies a stream of logins. It sends the token in its argument's file, and prints the verdict. */
@SpringBootApplication
public class Logins {
  private static final String TOPIC = "logins";
  private static final Serde<String> TEXT = Serdes.String();

  private final String visit = UUID.randomUUID().toString();
  private final CompletableFuture<Verdict> answer = new CompletableFuture<>();

  public static void main(String[] args) {
    SpringApplication.run(Logins.class, args).close();
  }

  @Bean
  NewTopic topic() {
    return TopicBuilder.name(TOPIC).partitions(2).build();
  }

  @Bean
  KStream<String, WithVerdict<String>> verified(StreamsBuilder builder, StreamVerifier didstream) {
    KStream<String, String> logins = builder.stream(TOPIC, Consumed.with(TEXT, TEXT));
    KStream<String, WithVerdict<String>> verified =
        didstream.verify("login", logins, TEXT, TEXT, login -> Request.of(login.value()));
    verified
        .filter((key, login) -> visit.equals(key))
        .foreach((key, login) -> answer.complete(login.verdict()));
    return verified;
  }

  @Bean
  ApplicationRunner logIn(KafkaTemplate<String, String> kafka) {
    return args -> {
      kafka.send(TOPIC, visit, Files.readString(Path.of(args.getNonOptionArgs().get(0)))).get();
      System.out.println("Spring says: " + answer.get(2, TimeUnit.MINUTES).status());
    };
  }
}
