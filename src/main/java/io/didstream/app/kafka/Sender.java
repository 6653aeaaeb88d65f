package io.didstream.app.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.app.access.Needs;
import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.files.Entry;
import io.didstream.app.output.VerdictPrinter;
import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.VerdictDeserializer;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.resolver.ConsumerFactory;
import io.didstream.verifier.Request;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/** Produces to a running pipeline, and matches verdicts to tokens by their source records. */
public final class Sender implements AutoCloseable {
  /** Tokens are sent and answered a window at a time, which bounds the memory. */
  private static final int WINDOW_TOKENS = 10_000;

  private static final long WINDOW_BYTES = 32 << 20;
  private static final Duration TIMEOUT_MARGIN = Duration.ofSeconds(30);
  private static final Duration HINT_AFTER = Duration.ofSeconds(3);
  private static final Deserializer<Verdict> VERDICTS = new VerdictDeserializer();

  private record Sent(Entry.Item item, Future<RecordMetadata> metadata) {}

  private record Answer(Verdict verdict, byte[] json) {}

  private final PipelineSettings settings;
  private final Console console;
  private final VerdictPrinter printer;
  private final KafkaProducer<byte[], byte[]> producer;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<Sent> window = new ArrayList<>();
  private final AtomicReference<Exception> feedFailure = new AtomicReference<>();
  private long windowBytes;
  private long fed;
  private boolean lostAny;

  /** It will write only to the topics in {@code written}. */
  public Sender(
      Cluster cluster,
      PipelineSettings settings,
      List<String> written,
      Console console,
      VerdictPrinter printer)
      throws InterruptedException {
    this.settings = settings;
    this.console = console;
    this.printer = printer;
    boolean awaitsVerdicts = written.contains(settings.managedInput());
    List<String> used = new ArrayList<>(written);
    used.addAll(awaitsVerdicts ? settings.verdictTopics() : List.of());
    try (Admin admin = cluster.connect()) {
      cluster.requireRights(admin, Needs.ofSend(settings, written));
      cluster.topicsOfPipeline(admin, settings.topics(), used);
    }
    Map<String, Object> producing = cluster.clientConfig("producer");
    producing.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, settings.maxRecordBytes());
    producing.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
    producer = new KafkaProducer<>(producing, new ByteArraySerializer(), new ByteArraySerializer());
    consumer = cluster.consumer(settings.consumerBounds());
    if (awaitsVerdicts) {
      consumer.assign(ConsumerFactory.partitionsOf(consumer, settings.verdictTopics()));
      consumer.endOffsets(consumer.assignment()).forEach(consumer::seek);
    }
  }

  /** Sends a document, a list or a tombstone. */
  public void feed(String topic, String key, byte @Nullable [] value) {
    fed++;
    Future<RecordMetadata> unused =
        producer.send(
            new ProducerRecord<>(topic, key.getBytes(UTF_8), value),
            (metadata, fault) -> feedFailure.compareAndSet(null, fault));
  }

  public Consumer<Entry.Item> feederOf(String topic) {
    return item -> feed(topic, requireNonNull(item.key()), item.value());
  }

  /** Waits until Kafka has stored all documents and lists, and returns their count as text. */
  public String finishFeeding() {
    producer.flush();
    Exception failure = feedFailure.get();
    if (failure != null) {
      throw CommandException.because("Kafka did not take a document or list", failure);
    }
    return fed + (fed == 1 ? " record" : " records");
  }

  public void send(Entry.Item item, List<Request.Header> headers) {
    byte[] key = item.keyBytes();
    byte[] value = item.value();
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(settings.managedInput(), key, value);
    headers.forEach(header -> record.headers().add(header.name(), header.value()));
    window.add(new Sent(item, producer.send(record)));
    windowBytes += value == null ? 0 : value.length;
    if (window.size() >= WINDOW_TOKENS || windowBytes >= WINDOW_BYTES) {
      collect();
    }
  }

  /** Prints the verdicts of all that has been sent, in the order of sending. */
  public void collect() {
    producer.flush();
    Map<Source, Entry.Item> awaited = new LinkedHashMap<>();
    for (Sent sent : window) {
      try {
        RecordMetadata metadata = sent.metadata().get();
        awaited.put(
            new Source(metadata.topic(), metadata.partition(), metadata.offset()), sent.item());
      } catch (ExecutionException e) {
        reportLost(sent.item(), "was not taken by Kafka: " + CommandException.reason(e));
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      }
    }
    window.clear();
    windowBytes = 0;
    await(awaited);
  }

  private void await(Map<Source, Entry.Item> awaited) {
    Map<Source, Answer> answers = new HashMap<>();
    Duration longest = settings.lookupTimeout().plus(TIMEOUT_MARGIN);
    long lastAnswer = System.nanoTime();
    boolean explained = false;
    while (!awaited.isEmpty() && System.nanoTime() - lastAnswer < longest.toNanos()) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(200))) {
        Verdict verdict = verdictIn(record);
        if (verdict != null && awaited.containsKey(verdict.source())) {
          answers.put(verdict.source(), new Answer(verdict, record.value()));
          lastAnswer = System.nanoTime();
        }
      }
      printAnswered(awaited, answers, false);
      if (!explained
          && console.errIsTerminal()
          && System.nanoTime() - lastAnswer > HINT_AFTER.toNanos()) {
        explained = true;
        console.printError(
            "Still waiting. A token waits for its issuer's document, which --document sends");
      }
    }
    printAnswered(awaited, answers, true);
  }

  private void printAnswered(
      Map<Source, Entry.Item> awaited, Map<Source, Answer> answers, boolean givingUp) {
    for (Iterator<Map.Entry<Source, Entry.Item>> each = awaited.entrySet().iterator();
        each.hasNext();
        each.remove()) {
      Map.Entry<Source, Entry.Item> next = each.next();
      Answer answer = answers.remove(next.getKey());
      if (answer != null) {
        printer.print(next.getValue(), answer.verdict(), answer.json());
      } else if (givingUp) {
        reportLost(
            next.getValue(),
            "was sent, but no verdict came; is the pipeline running, with the same topics?");
      } else {
        break;
      }
    }
    printer.flush();
  }

  static @Nullable Verdict verdictIn(ConsumerRecord<byte[], byte[]> record) {
    try {
      return VERDICTS.deserialize(record.topic(), record.value());
    } catch (SerializationException notAVerdict) {
      return null;
    }
  }

  private void reportLost(Entry.Item item, String what) {
    lostAny = true;
    console.printError("The token on line " + item.line() + " " + what);
  }

  /** Whether any token is left without a verdict. */
  public boolean lostAny() {
    return lostAny;
  }

  @Override
  public void close() {
    producer.close();
    consumer.close();
  }
}
