package io.didstream.bench;

import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.Status;
import io.didstream.serdes.Topics;
import io.didstream.topology.DidstreamTopology;
import io.didstream.topology.PipelineSettings;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.StreamsConfig;

/** From produce to a committed verdict, under a steady load. */
final class Latency {
  private static final String SHORT_INTERVAL_MILLIS = "10";
  private static final int LOW_RATE = 100;

  private Latency() {}

  /** At a low rate, with the one setting for latency, beside a copy that commits as often. */
  static void run(Results results) throws Exception {
    Corpus corpus = Corpus.ofBusyIssuers(Bench.ALGORITHMS.get(0));
    List<byte[]> tokens = corpus.credentials(0, Integer.getInteger("tokens", 100_000));
    try (Rig rig = new Rig();
        Lane copy = new Lane(rig, "copy");
        Lane pipeline = new Lane(rig, "pipeline")) {
      pipeline.feed(corpus);
      copy.copy(SHORT_INTERVAL_MILLIS);
      pipeline.didstream("--kafka", "commit.interval.ms=" + SHORT_INTERVAL_MILLIS);
      // So few tokens a second would take many minutes to warm the compiler up.
      copy.rate(tokens);
      pipeline.rate(tokens);
      results.figure("the pipeline's rate with a backlog", pipeline.rate(tokens), "a second");
      List<double[]> percentiles = new ArrayList<>();
      for (int round = -1; round < Integer.getInteger("rounds", 5); round++) {
        double[] copied = sortedMillis(rig, copy.topics, tokens, LOW_RATE, 1, 5);
        double[] verified = sortedMillis(rig, pipeline.topics, tokens, LOW_RATE, 1, 5);
        if (round >= 0) {
          percentiles.add(
              new double[] {at(50, copied), at(50, verified), at(99, copied), at(99, verified)});
        }
      }
      Rounds rounds = new Rounds(percentiles);
      results.figure("at 100 a second, the copy's median", rounds.median(ms -> ms[0]), "ms");
      results.figure("  its 99th percentile", rounds.median(ms -> ms[2]), "ms");
      results.figure("the pipeline's median", rounds.median(ms -> ms[1]), "ms");
      results.figure("  its 99th percentile", rounds.median(ms -> ms[3]), "ms");
      results.atMost("the pipeline's median / the copy's", rounds.median(ms -> ms[1] / ms[0]), 2);
    }
  }

  /** With the default settings, at half of the pipeline's rate. */
  static void measure(
      Rig rig, Topics topics, List<byte[]> tokens, double rate, String name, Results results) {
    double[] sorted = sortedMillis(rig, topics, tokens, rate, 5, 10);
    double interval =
        ((Number)
                requireNonNull(
                    DidstreamTopology.streamsConfig(PipelineSettings.defaults())
                        .get(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG)))
            .doubleValue();
    results.figure(
        name + ": at half that rate, the median to a committed verdict", at(50, sorted), "ms");
    results.atMost(name + ": the 99th percentile, in ms", at(99, sorted), 2 * interval);
  }

  private static double at(int percentile, double[] sorted) {
    return sorted[sorted.length * percentile / 100];
  }

  /** A token's time starts when it was due, so a sender that is held up hides no delay. */
  private static double[] sortedMillis(
      Rig rig, Topics topics, List<byte[]> tokens, double rate, int warmSeconds, int seconds) {
    int count = (int) (rate * (warmSeconds + seconds));
    double[] millis = new double[count];
    try (KafkaConsumer<byte[], byte[]> verdicts =
        rig.reader(List.of(topics.verdicts(Status.VALID)))) {
      verdicts.endOffsets(verdicts.assignment()).forEach(verdicts::seek);
      long start = System.nanoTime();
      CompletableFuture<Void> sending =
          CompletableFuture.runAsync(
              () -> {
                for (int i = 0; i < count; i++) {
                  while (System.nanoTime() - start < i * 1e9 / rate) {
                    LockSupport.parkNanos(1_000_000);
                  }
                  rig.produce(
                      new ProducerRecord<>(
                          topics.tokens(),
                          ByteBuffer.allocate(Integer.BYTES).putInt(i).array(),
                          tokens.get(i % tokens.size())));
                }
              });
      for (int seen = 0; seen < count; ) {
        ConsumerRecords<byte[], byte[]> records = verdicts.poll(Duration.ofMinutes(1));
        if (records.isEmpty() && System.nanoTime() - start > Duration.ofMinutes(2).toNanos()) {
          throw new IllegalStateException("Only " + seen + " of " + count + " verdicts came");
        }
        double now = (System.nanoTime() - start) / 1e6;
        for (ConsumerRecord<byte[], byte[]> record : records) {
          int number = ByteBuffer.wrap(record.key()).getInt();
          millis[number] = now - number * 1e3 / rate;
          seen++;
        }
      }
      sending.join();
    }
    return Arrays.stream(millis).skip((long) (rate * warmSeconds)).sorted().toArray();
  }
}
