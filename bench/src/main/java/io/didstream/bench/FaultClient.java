package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.text.Sha256;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Source;
import io.didstream.serdes.Topics;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** The service on both sides of a fault run's pipeline. It enters what passes in the ledger. */
final class FaultClient implements AutoCloseable {
  private static final Topics TOPICS = Topics.DEFAULT;
  private static final Duration POLL = Duration.ofMillis(50);

  private final Map<String, Object> config;
  private final Ledger ledger;
  private final KafkaProducer<byte[], byte[]> producer;
  private final KafkaConsumer<byte[], byte[]> outputs;
  private final AtomicInteger sent = new AtomicInteger();
  private volatile @Nullable Exception lost;

  FaultClient(Map<String, Object> config, Ledger ledger) {
    this.config = config;
    this.ledger = ledger;
    // It is idempotent, so a restart of a broker neither repeats nor reorders its records.
    Map<String, Object> patient = new HashMap<>(config);
    patient.put("delivery.timeout.ms", (int) Duration.ofMinutes(5).toMillis());
    patient.put("max.block.ms", Duration.ofMinutes(5).toMillis());
    producer = new KafkaProducer<>(patient, new ByteArraySerializer(), new ByteArraySerializer());
    List<String> topics = new ArrayList<>(TOPICS.verdicts());
    topics.add(TOPICS.retractions());
    if (ledger.deployment.isGate()) {
      topics.add(Deployment.PASS_TOPIC);
    }
    outputs = reader(topics, "read_committed");
  }

  private KafkaConsumer<byte[], byte[]> reader(List<String> topics, String isolation) {
    return Rig.reader(config, topics, isolation);
  }

  /** Sends a token that is owed a verdict with this error, or a valid one. */
  Ledger.Account send(String token, @Nullable ErrorCode error, Header... headers) {
    return sendTo(sent.getAndIncrement() % ledger.partitions(), token, error, headers);
  }

  Ledger.Account sendTo(int partition, String token, @Nullable ErrorCode error, Header... headers) {
    byte[] value = token.getBytes(UTF_8);
    Ledger.Account account = ledger.open(Sha256.label(Sha256.of(value)), error);
    send(producer, partition, account, value, headers);
    return account;
  }

  /** Sends a token for single use to the next partition. */
  void sendCopy(String token, Ledger.Copies copies, Header... headers) {
    byte[] value = token.getBytes(UTF_8);
    Ledger.Account account = ledger.openCopy(Sha256.label(Sha256.of(value)), copies);
    send(producer, sent.getAndIncrement() % ledger.partitions(), account, value, headers);
  }

  void sendMany(
      OpenTransaction transaction, int partition, int copies, String token, ErrorCode error) {
    byte[] value = token.getBytes(UTF_8);
    String hash = Sha256.label(Sha256.of(value));
    for (int i = 0; i < copies; i++) {
      send(transaction.producer(), partition, ledger.open(hash, error), value);
    }
  }

  private void send(
      Producer<byte[], byte[]> by,
      int partition,
      Ledger.Account account,
      byte[] token,
      Header... headers) {
    TopicPartition to = ledger.partition(partition);
    byte[] value = token;
    List<Header> all = new ArrayList<>(List.of(headers));
    if (ledger.deployment.isGate()) {
      value = account.event();
      all.add(new RecordHeader(Deployment.TOKEN_HEADER, token));
    }
    produce(
        by,
        new ProducerRecord<>(to.topic(), to.partition(), account.key(), value, all),
        at -> ledger.written(account, new Source(at.topic(), at.partition(), at.offset())));
  }

  void publishDocument(String did, @Nullable String document) {
    publish(TOPICS.resolutions(), did, document);
  }

  void publishList(String url, String list) {
    publish(TOPICS.statusLists(), url, list);
  }

  private void publish(String topic, String key, @Nullable String value) {
    produce(
        producer,
        new ProducerRecord<>(
            topic, key.getBytes(UTF_8), value == null ? null : value.getBytes(UTF_8)),
        at -> {});
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of the result.
  private void produce(
      Producer<byte[], byte[]> by,
      ProducerRecord<byte[], byte[]> record,
      Consumer<RecordMetadata> written) {
    by.send(
        record,
        (at, failure) -> {
          if (failure == null) {
            written.accept(at);
          } else {
            lost = failure;
          }
        });
  }

  /** Returns once the brokers have all that was sent. */
  void flush() {
    producer.flush();
  }

  /** Enters what the pipeline has committed since the last call. */
  void read() {
    if (lost != null) {
      throw new IllegalStateException("The load could not write a record", lost);
    }
    outputs.poll(POLL).forEach(ledger::enter);
  }

  /** The same, to the last record of the last transaction, once the pipeline has stopped. */
  void readToTheEnd() {
    readToTheEnd(outputs, ledger::enter);
  }

  /** The records on the output topics that {@link #read} never sees, since they were aborted. */
  long aborted() {
    return count("read_uncommitted") - count("read_committed");
  }

  private long count(String isolation) {
    long[] count = {0};
    List<String> topics = outputs.assignment().stream().map(p -> p.topic()).distinct().toList();
    try (KafkaConsumer<byte[], byte[]> reader = reader(topics, isolation)) {
      readToTheEnd(reader, record -> count[0]++);
    }
    return count[0];
  }

  /** How many tokens have ever been in the waiting stores, and how many still are. */
  record Waiting(int ever, int still) {}

  Waiting waiting() {
    Set<List<Object>> still = new HashSet<>();
    int[] ever = {0};
    List<String> changelogs =
        outputs.listTopics().keySet().stream()
            .filter(topic -> topic.endsWith("waiting-changelog"))
            .toList();
    try (KafkaConsumer<byte[], byte[]> reader = reader(changelogs, "read_committed")) {
      readToTheEnd(
          reader,
          record -> {
            List<Object> place =
                List.of(record.topic(), record.partition(), ByteBuffer.wrap(record.key()));
            if (record.value() == null) {
              still.remove(place);
            } else if (still.add(place)) {
              ever[0]++;
            }
          });
    }
    return new Waiting(ever[0], still.size());
  }

  /** A committed reader's own end lies before an open transaction, and would hide what follows. */
  private void readToTheEnd(
      KafkaConsumer<byte[], byte[]> reader, Consumer<ConsumerRecord<byte[], byte[]>> each) {
    Map<TopicPartition, Long> ends;
    try (KafkaConsumer<byte[], byte[]> all = reader(List.of(), "read_uncommitted")) {
      ends = all.endOffsets(reader.assignment());
    }
    long deadline = System.nanoTime() + Duration.ofMinutes(1).toNanos();
    while (ends.entrySet().stream().anyMatch(e -> reader.position(e.getKey()) < e.getValue())) {
      if (System.nanoTime() > deadline) {
        throw new IllegalStateException("A transaction stays open on " + ends.keySet());
      }
      reader.poll(POLL).forEach(each);
    }
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
    outputs.close();
  }
}
