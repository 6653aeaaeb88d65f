package io.didstream.bench;

import io.didstream.app.process.Logging;
import io.didstream.model.verdict.Status;
import io.didstream.serdes.Topics;
import io.didstream.topology.DidstreamTopology;
import io.didstream.topology.PipelineSettings;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;

/**
 * A Streams application that only copies the tokens, exactly once: Kafka's share of the ceiling.
 */
public final class Copy {

  private Copy() {}

  /**
   * Takes the brokers, a state folder and its lane's name, and runs until it is killed. A fourth
   * argument is a commit interval, with which it has Kafka's own consumer in place of didstream's.
   */
  public static void main(String[] args) {
    Logging.silence();
    Properties config = new Properties();
    config.putAll(DidstreamTopology.streamsConfig(PipelineSettings.defaults()));
    config.put(StreamsConfig.APPLICATION_ID_CONFIG, args[2]);
    config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    config.put(StreamsConfig.STATE_DIR_CONFIG, args[1]);
    config.put(
        StreamsConfig.NUM_STREAM_THREADS_CONFIG,
        Math.min(Rig.PARTITIONS, Runtime.getRuntime().availableProcessors() + 1));
    if (args.length > 3) {
      config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, args[3]);
      config.put(StreamsConfig.POLL_MS_CONFIG, args[3]);
      config.remove(StreamsConfig.DEFAULT_CLIENT_SUPPLIER_CONFIG);
      config.remove(StreamsConfig.BUFFERED_RECORDS_PER_PARTITION_CONFIG);
    }
    Topics topics = new Topics(args[2] + ".");
    Topology topology =
        new Topology()
            .addSource(
                "in", new ByteArrayDeserializer(), new ByteArrayDeserializer(), topics.tokens())
            .addSink(
                "out",
                topics.verdicts(Status.VALID),
                new ByteArraySerializer(),
                new ByteArraySerializer(),
                "in");
    new KafkaStreams(topology, config).start();
  }
}
