package io.didstream.app.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.didstream.app.access.Needs;
import io.didstream.app.console.CommandException;
import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.TopicFault;
import io.didstream.topology.admin.AdminCalls;
import io.didstream.topology.admin.TopicCreator;
import io.didstream.topology.resolver.ConsumerFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Sends the records of indeterminate verdicts again. The same transaction records each verdict's id
 * on the replays topic, so that a second run, even after a crash, sends no duplicates.
 */
public final class Replayer implements AutoCloseable {
  private static final byte[] REPLAYED = "{\"schema\":\"didstream.replay/1\"}".getBytes(UTF_8);
  private static final long FOR_EVER = -1;
  private static final int RECORDS_PER_TRANSACTION = 1000;

  /** Reading records at their sources can be slow, and a transaction times out after a minute. */
  private static final Duration LONGEST_TRANSACTION = Duration.ofSeconds(5);

  private static final Comparator<Source> IN_LOG_ORDER =
      Comparator.comparing(Source::topic)
          .thenComparingInt(Source::partition)
          .thenComparingLong(Source::offset);

  /** What the replay did with a selected verdict. */
  public enum Outcome {
    SENT,
    SENT_BEFORE
  }

  /** Is called for each selected verdict; for one that was sent, only after the commit. */
  public interface Listener {
    void decided(byte @Nullable [] key, Verdict verdict, Outcome outcome);

    /** Its record cannot be sent. The reason completes a sentence that starts "The verdict ID". */
    void failed(Verdict verdict, String reason);
  }

  private record Selected(Verdict verdict, ConsumerRecord<byte[], byte[]> published) {}

  private final Cluster cluster;
  private final PipelineSettings settings;
  private final Needs needs;
  private final List<String> refusals = new ArrayList<>();
  private final String source;
  private final String replaysTopic;
  private final boolean hasReplaysTopic;
  private final @Nullable KafkaProducer<byte[], byte[]> producer;
  private final OriginalRecords originals;
  private final List<Runnable> uncommitted = new ArrayList<>();
  private long transactionBegan;

  /** A dry run writes nothing, and makes no topic. */
  public Replayer(Cluster cluster, PipelineSettings settings, boolean dryRun)
      throws InterruptedException {
    this.cluster = cluster;
    this.settings = settings;
    source = settings.verdictTopic(Status.INDETERMINATE);
    Topics topics = settings.topics();
    replaysTopic = Needs.replays(topics, FOR_EVER).name();
    needs = Needs.ofReplay(settings, dryRun);
    int maxRecordBytes = settings.maxRecordBytes();
    try (Admin admin = cluster.connect()) {
      cluster.requireRights(admin, needs);
      List<String> used =
          settings.readsBareTokens() ? List.of(source) : List.of(source, settings.managedInput());
      hasReplaysTopic = cluster.topicsOfPipeline(admin, topics, used).contains(replaysTopic);
      if (!settings.readsBareTokens()) {
        Config target = AdminCalls.config(admin, settings.managedInput());
        maxRecordBytes = Math.min(maxRecordBytes, TopicFault.maxRecordBytes(target));
      }
      if (!hasReplaysTopic && !dryRun) {
        createReplaysTopic(admin);
        // Only now does Kafka tell the rights on it.
        cluster.requireRights(admin, needs);
      }
    }
    Map<String, Object> config = cluster.clientConfig("producer");
    config.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, settings.maxRecordBytes());
    config.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, replaysTopic);
    int largestRequest =
        Integer.parseInt(String.valueOf(config.get(ProducerConfig.MAX_REQUEST_SIZE_CONFIG)));
    originals = new OriginalRecords(cluster, settings, Math.min(maxRecordBytes, largestRequest));
    producer =
        dryRun
            ? null
            : new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  private void createReplaysTopic(Admin admin) {
    try {
      TopicCreator creator = TopicCreator.of(admin);
      creator.create(Needs.replays(settings.topics(), longestLifeOfAVerdict(admin)));
      refusals.addAll(creator.refusals());
      AdminCalls.onceKnown(() -> AdminCalls.describe(admin, replaysTopic));
    } catch (KafkaException e) {
      throw CommandException.because("Cannot make the topic " + replaysTopic, e);
    }
  }

  /** Its topic's retention.ms plus segment.ms, or for ever where those cannot be read. */
  private long longestLifeOfAVerdict(Admin admin) {
    Config config;
    try {
      config = AdminCalls.config(admin, source);
    } catch (AuthorizationException e) {
      return FOR_EVER;
    }
    String retention = AdminCalls.value(config, TopicConfig.RETENTION_MS_CONFIG);
    String segment = AdminCalls.value(config, TopicConfig.SEGMENT_MS_CONFIG);
    if (retention == null || segment == null) {
      return FOR_EVER;
    }
    long kept = Long.parseLong(retention);
    long sum = kept + Long.parseLong(segment);
    return kept < 0 || sum < 0 ? FOR_EVER : sum;
  }

  /** A sentence for each setting that the cluster refused for a new replays topic. */
  public List<String> refusals() {
    return refusals;
  }

  /** Replays the selected verdicts, up to the end offsets that the topic has now. */
  public void replay(Instant since, Predicate<Verdict> selected, boolean again, Listener listener) {
    if (producer != null) {
      // Fences any other replay, so that the set of ids that is read next is complete.
      try {
        producer.initTransactions();
      } catch (TransactionalIdAuthorizationException e) {
        throw cluster.lacking(
            needs,
            needs.rights().stream()
                .filter(right -> right.isOn(ResourceType.TRANSACTIONAL_ID))
                .toList());
      }
    }
    Set<UUID> sent = new HashSet<>();
    if (hasReplaysTopic && !again) {
      read(
          replaysTopic,
          since,
          batch ->
              batch.forEach(
                  replayed ->
                      sent.add(
                          UUID.nameUUIDFromBytes(
                              requireNonNullElse(replayed.key(), new byte[0])))));
    }
    read(
        source,
        since,
        batch -> {
          List<Selected> due = new ArrayList<>();
          for (ConsumerRecord<byte[], byte[]> record : batch) {
            Verdict verdict = Sender.verdictIn(record);
            if (verdict == null
                || verdict.status() != Status.INDETERMINATE
                || verdict.verifiedAt().isBefore(since)
                || !selected.test(verdict)) {
              continue;
            }
            if (sent.contains(UUID.nameUUIDFromBytes(verdict.id().getBytes(UTF_8)))) {
              listener.decided(record.key(), verdict, Outcome.SENT_BEFORE);
            } else {
              due.add(new Selected(verdict, record));
            }
          }
          if (!settings.readsBareTokens()) {
            due.sort(
                Comparator.comparing(
                    each -> each.verdict().source(), Comparator.nullsFirst(IN_LOG_ORDER)));
          }
          due.forEach(each -> replay(each.verdict(), each.published(), listener));
          commit();
        });
  }

  private void replay(
      Verdict verdict, ConsumerRecord<byte[], byte[]> published, Listener listener) {
    OriginalRecords.Result original = originals.of(verdict, published);
    if (original instanceof OriginalRecords.Found found) {
      byte[] key = found.record().key();
      send(found.record(), verdict.id(), () -> listener.decided(key, verdict, Outcome.SENT));
    } else if (original instanceof OriginalRecords.Missing missing) {
      listener.failed(verdict, missing.reason());
    }
    if (System.nanoTime() - transactionBegan > LONGEST_TRANSACTION.toNanos()) {
      commit();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The commit fails if a record has.
  private void send(ProducerRecord<byte[], byte[]> record, String id, Runnable done) {
    if (producer != null) {
      if (uncommitted.isEmpty()) {
        producer.beginTransaction();
        transactionBegan = System.nanoTime();
      }
      producer.send(record);
      producer.send(new ProducerRecord<>(replaysTopic, id.getBytes(UTF_8), REPLAYED));
    }
    uncommitted.add(done);
  }

  private void commit() {
    if (producer != null && !uncommitted.isEmpty()) {
      producer.commitTransaction();
    }
    uncommitted.forEach(Runnable::run);
    uncommitted.clear();
  }

  private void read(
      String topic, Instant since, Consumer<List<ConsumerRecord<byte[], byte[]>>> each) {
    Map<String, Object> config = new HashMap<>(settings.consumerBounds());
    config.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, RECORDS_PER_TRANSACTION);
    try (KafkaConsumer<byte[], byte[]> consumer = cluster.consumer(config)) {
      consumer.assign(ConsumerFactory.partitionsOf(consumer, List.of(topic)));
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
      // Start an hour early, since the broker's clock may be behind the verifier's.
      long from = Math.max(0, since.minus(Duration.ofHours(1)).toEpochMilli());
      consumer
          .offsetsForTimes(
              ends.keySet().stream()
                  .collect(Collectors.toMap(partition -> partition, partition -> from)))
          .forEach(
              (partition, first) ->
                  consumer.seek(
                      partition,
                      first == null ? requireNonNull(ends.get(partition)) : first.offset()));
      TopicAdmin.pollUntil(
          ends,
          consumer,
          topic,
          records ->
              each.accept(
                  ends.entrySet().stream()
                      .flatMap(
                          end ->
                              records.records(end.getKey()).stream()
                                  .filter(record -> record.offset() < end.getValue()))
                      .toList()));
    }
  }

  @Override
  public void close() {
    originals.close();
    if (producer != null) {
      producer.close(Duration.ofSeconds(5));
    }
  }
}
