package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.Status;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.TopicSetup;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * One Streams application on topics of its own, so that several can stay warm on one broker and
 * take turns. Tokens are sent in a transaction, whose commit shows them all at once: so the
 * sender's work is over when the application's begins.
 */
final class Lane implements AutoCloseable {
  /** Asking more often would take a share of the cores from what is measured. */
  private static final int POLL_MILLIS = 70;

  /** Few enough to be sent well within a transaction's timeout. */
  private static final int DOCUMENTS_PER_TRANSACTION = 20_000;

  record Event(byte[] value, List<Header> headers) {}

  final Topics topics;
  private final Rig rig;
  private final String name;
  private final Admin admin;
  private final KafkaProducer<byte[], byte[]> producer;
  private @Nullable Process process;
  private long valid;

  Lane(Rig rig, String name) {
    this.rig = rig;
    this.name = name;
    topics = new Topics(name + ".");
    admin = Admin.create(Map.of("bootstrap.servers", rig.servers()));
    TopicSetup.prepare(
        admin,
        PipelineSettings.defaults().withTopics(topics).withMaxRecordBytes(4 << 20),
        name,
        Rig.PARTITIONS,
        (short) 1);
    producer =
        new KafkaProducer<>(
            Map.of(
                "bootstrap.servers",
                rig.servers(),
                "batch.size",
                256 << 10,
                "transactional.id",
                "sender-" + name),
            new ByteArraySerializer(),
            new ByteArraySerializer());
    producer.initTransactions();
  }

  /** Starts the product, and gives the address of its dashboard once it is ready. */
  URI didstream(String... flags) throws Exception {
    int port = Rig.freePort();
    List<String> command =
        new ArrayList<>(
            List.of(
                "./didstream",
                "run",
                "--offline",
                "--bootstrap-servers",
                rig.servers(),
                "--topic-prefix",
                topics.prefix(),
                "--http-port",
                Integer.toString(port),
                "--data",
                rig.folder().resolve(name).toString()));
    command.addAll(List.of(flags));
    process = rig.start(command, "");
    return Rig.awaitReady(process, port);
  }

  /** See {@link Copy#main} for the arguments. */
  void copy(String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Jdk.tool("java"),
                "-XX:+UseParallelGC",
                "-Xmx512m",
                "-cp",
                System.getProperty("java.class.path"),
                Copy.class.getName(),
                rig.servers(),
                rig.folder().resolve(name).toString(),
                name));
    command.addAll(List.of(arguments));
    process = rig.start(command, "");
  }

  /** Before the application starts, which then reads them first. */
  void feed(Corpus corpus) {
    feed(corpus.issuers(), i -> corpus.did(i).toString(), corpus::document);
  }

  void feed(int count, IntFunction<String> dids, IntFunction<byte[]> documents) {
    for (int from = 0; from < count; from += DOCUMENTS_PER_TRANSACTION) {
      inTransaction(
          IntStream.range(from, Math.min(count, from + DOCUMENTS_PER_TRANSACTION))
              .mapToObj(
                  i ->
                      new ProducerRecord<>(
                          topics.resolutions(),
                          dids.apply(i).getBytes(UTF_8),
                          documents.apply(i))));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The commit fails if a record has.
  private void inTransaction(Stream<ProducerRecord<byte[], byte[]>> records) {
    producer.beginTransaction();
    records.forEach(producer::send);
    producer.commitTransaction();
  }

  Process process() {
    return requireNonNull(process);
  }

  double rate(List<byte[]> tokens) throws Exception {
    return rateOf(tokens.stream().map(token -> new Event(token, List.of())).toList());
  }

  /** Tokens a second: the slope of what is committed, which leaves out the waits at both ends. */
  double rateOf(List<Event> tokens) throws Exception {
    long before = total(ends(topics.tokens()));
    send(tokens);
    long start = System.nanoTime();
    List<double[]> samples = new ArrayList<>();
    for (long done = 0; done < tokens.size(); Thread.sleep(POLL_MILLIS)) {
      done = committed() - before;
      double seconds = (System.nanoTime() - start) / 1e9;
      if (done > 0.05 * tokens.size() && done < 0.9 * tokens.size()) {
        samples.add(new double[] {seconds, done});
      }
      requireProgress(start);
    }
    valid += tokens.size();
    requireAllValid();
    return slope(samples);
  }

  /**
   * Tokens a second until the last verdict is written. A slope would flatter an application that
   * works in two stages.
   */
  double rateToTheEnd(List<Event> events) throws Exception {
    String verdicts = topics.verdicts(Status.VALID);
    long target = total(ends(verdicts)) + events.size();
    long read = total(ends(topics.tokens())) + events.size();
    send(events);
    long start = System.nanoTime();
    // The ends count each transaction's markers too, which are under 1% of the records.
    while (total(ends(verdicts)) < target) {
      requireProgress(start);
      Thread.sleep(POLL_MILLIS);
    }
    double rate = events.size() * 1e9 / (System.nanoTime() - start);
    while (committed() < read) {
      requireProgress(start);
      Thread.sleep(POLL_MILLIS);
    }
    valid += events.size();
    requireAllValid();
    return rate;
  }

  private void send(List<Event> events) {
    inTransaction(
        IntStream.range(0, events.size())
            .mapToObj(
                i ->
                    new ProducerRecord<>(
                        topics.tokens(),
                        i % Rig.PARTITIONS,
                        Integer.toString(i).getBytes(UTF_8),
                        events.get(i).value(),
                        events.get(i).headers())));
  }

  private void requireProgress(long start) throws IOException {
    if (System.nanoTime() - start > 180e9) {
      throw new IllegalStateException(
          name + " stalled: " + Files.readString(rig.folder().resolve("log")));
    }
  }

  private long committed() throws Exception {
    return admin
        .listConsumerGroupOffsets(name)
        .partitionsToOffsetAndMetadata()
        .get()
        .entrySet()
        .stream()
        .filter(entry -> entry.getKey().topic().equals(topics.tokens()))
        .mapToLong(entry -> entry.getValue().offset())
        .sum();
  }

  /** Also frees the disk. */
  private void requireAllValid() throws Exception {
    if (total(ends(topics.verdicts(Status.INVALID)))
                + total(ends(topics.verdicts(Status.INDETERMINATE)))
            > 0
        || total(ends(topics.verdicts(Status.VALID))) < valid) {
      throw new IllegalStateException("Not every token of " + name + " was valid");
    }
    for (String topic : List.of(topics.tokens(), topics.verdicts(Status.VALID))) {
      admin
          .deleteRecords(
              ends(topic).entrySet().stream()
                  .collect(
                      Collectors.toMap(
                          Map.Entry::getKey,
                          end -> RecordsToDelete.beforeOffset(Math.max(0, end.getValue() - 1)))))
          .all()
          .get();
    }
  }

  private Map<TopicPartition, Long> ends(String topic) throws Exception {
    return admin
        .listOffsets(
            IntStream.range(0, Rig.PARTITIONS)
                .boxed()
                .collect(
                    Collectors.toMap(i -> new TopicPartition(topic, i), i -> OffsetSpec.latest())))
        .all()
        .get()
        .entrySet()
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, end -> end.getValue().offset()));
  }

  private static long total(Map<TopicPartition, Long> ends) {
    return ends.values().stream().mapToLong(end -> end).sum();
  }

  private static double slope(List<double[]> samples) {
    double time = samples.stream().mapToDouble(sample -> sample[0]).average().orElseThrow();
    return samples.stream().mapToDouble(sample -> (sample[0] - time) * sample[1]).sum()
        / samples.stream().mapToDouble(sample -> (sample[0] - time) * (sample[0] - time)).sum();
  }

  @Override
  public void close() {
    producer.close();
    admin.close();
  }
}
