package com.example.logins;

import io.didstream.resolver.FetchSettings;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.StreamVerifier;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.util.Properties;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.kafka.annotation.EnableKafkaStreams;
import org.springframework.kafka.config.KafkaStreamsCustomizer;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;

/** Offers a {@link StreamVerifier} as a bean, and has Spring run the stream that it makes. */
@Configuration
@EnableKafkaStreams
class DidstreamConfiguration {
  @Bean
  StreamVerifier didstream(StreamsBuilder builder, StreamsBuilderFactoryBean factory) {
    StreamVerifier didstream =
        new StreamVerifier(
            builder,
            new Verifier(VerifierSettings.defaults()),
            PipelineSettings.defaults().withTopics(new Topics("shop.")),
            factory.getStreamsConfiguration());
    didstream.runResolver(FetchSettings.defaults());
    factory.setKafkaStreamsCustomizer(
        new KafkaStreamsCustomizer() {
          @Override
          public KafkaStreams initKafkaStreams(
              Topology topology, Properties properties, KafkaClientSupplier clients) {
            return didstream.createStreams(topology, properties, clients);
          }

          @Override
          public void customize(KafkaStreams streams) {}
        });
    return didstream;
  }
}
