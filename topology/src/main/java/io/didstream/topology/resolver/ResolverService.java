package io.didstream.topology.resolver;

import io.didstream.model.did.Lookup;
import io.didstream.resolver.FetchSettings;
import io.didstream.resolver.Fetcher;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.serdes.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Consumes lookups on a thread of its own. Several instances share them as a consumer group. */
public final class ResolverService implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ResolverService.class);
  private static final Duration HOUSEKEEPING = Duration.ofSeconds(1);

  /** All that the service needs. Its consumer group is {@code <applicationId>-resolver}. */
  public record Config(
      String applicationId,
      Map<String, Object> consumer,
      Map<String, Object> producer,
      Pipeline pipeline,
      FetchSettings fetching,
      Limits limits,
      Listener listener) {}

  /** What the service must know of the pipeline whose lookups it answers. */
  public record Pipeline(
      Topics topics,
      int maxRecordBytes,
      Duration lookupTimeout,
      Map<String, Object> consumerBounds) {}

  /** How many fetches run at once, when an unused entry is evicted, and how many are kept. */
  public record Limits(int concurrency, int concurrencyPerHost, Duration evictAfter, int entries) {
    /** As the program's settings have them. */
    public static final Limits DEFAULT = new Limits(256, 48, Duration.ofDays(1), 200_000);
  }

  /** Receives the service's metrics, on any of its threads. */
  public interface Listener {
    default void fetched(Lookup lookup, @Nullable String failure, Duration took) {}

    default void sizes(int openLookups, long usedSlots) {}
  }

  private final Config config;
  private final CompactedTopicClient topics;
  private final FetchScheduler scheduler;
  private final KafkaConsumer<byte[], byte[]> lookups;
  private final OffsetTracker offsets = new OffsetTracker();
  private final Thread thread = new Thread(this::run, "didstream-resolver");
  private Instant lastHousekeeping = Instant.EPOCH;
  private volatile boolean ready;
  private volatile @Nullable Throwable failure;

  private ResolverService(Config config) {
    this.config = config;
    Fetcher fetcher = new Fetcher(config.fetching(), config.limits().entries());
    topics = new CompactedTopicClient(config, fetcher.checkpoints());
    scheduler = new FetchScheduler(config, fetcher, topics);
    Map<String, Object> group =
        Map.of(
            ConsumerConfig.GROUP_ID_CONFIG, config.applicationId() + "-resolver",
            ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 6000,
            ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1000);
    lookups = ConsumerFactory.readCommitted(config.consumer(), config.pipeline(), group);
    lookups.subscribe(List.of(config.pipeline().topics().lookups()));
  }

  /** Starts the service, whose topics must exist. Throws if a Kafka client cannot be created. */
  public static ResolverService start(Config config) {
    ResolverService service = new ResolverService(config);
    service.thread.start();
    return service;
  }

  private void run() {
    try (lookups;
        topics;
        scheduler) {
      while (!Thread.currentThread().isInterrupted()) {
        try {
          step();
        } catch (RetriableException e) {
          LOG.warn("The resolver cannot reach Kafka: {}", FetchScheduler.reason(e));
        } catch (InterruptException closing) {
          break;
        }
      }
      // Clear the interrupt, or the consumer could not leave its group as it closes.
      Thread.interrupted();
    } catch (RuntimeException | Error e) {
      failure = e;
    }
  }

  private void step() {
    ConsumerRecords<byte[], byte[]> records = lookups.poll(Duration.ofMillis(100));
    Instant now = Instant.now();
    boolean housekeeping = now.isAfter(lastHousekeeping.plus(HOUSEKEEPING));
    scheduler.closeFinishedJobs();
    // Catch up only after closing the jobs, so that the entries they wrote are seen.
    if (housekeeping || !records.isEmpty()) {
      catchUpOrRewind(records);
    }
    records.forEach(record -> admit(record, now));
    scheduler.startDueJobs(now);
    if (housekeeping) {
      lastHousekeeping = now;
      ready = true;
      config.listener().sizes(scheduler.openLookups(), topics.entries.slots());
      lookups.commitAsync(offsets.committable(lookups.assignment()), (committed, fault) -> {});
      // Only the owner of partition 0 evicts, so that each tombstone is sent once.
      TopicPartition first = new TopicPartition(config.pipeline().topics().lookups(), 0);
      if (lookups.assignment().contains(first)) {
        Limits limits = config.limits();
        topics.entries.evict(now, limits.evictAfter(), limits.entries()).forEach(topics::delete);
      }
    }
  }

  private void catchUpOrRewind(ConsumerRecords<byte[], byte[]> records) {
    try {
      topics.catchUp();
    } catch (RetriableException e) {
      for (TopicPartition partition : records.partitions()) {
        lookups.seek(partition, records.records(partition).get(0).offset());
      }
      throw e;
    }
  }

  private void admit(ConsumerRecord<byte[], byte[]> record, Instant now) {
    TopicPartition partition = new TopicPartition(record.topic(), record.partition());
    offsets.read(partition, record.offset());
    Lookup lookup;
    try {
      lookup = DidstreamSerdes.lookup().deserializer().deserialize(record.topic(), record.value());
    } catch (SerializationException e) {
      LOG.warn("Skipped a record on {}: it is not a lookup", record.topic());
      return;
    }
    if (lookup != null) {
      scheduler.admit(lookup, now, () -> offsets.open(partition, record.offset()));
    }
  }

  public boolean isReady() {
    return ready && thread.isAlive();
  }

  /** What stopped the service, or null if nothing has. */
  public @Nullable Throwable failure() {
    return failure;
  }

  @Override
  public void close() {
    thread.interrupt();
    try {
      thread.join(Duration.ofSeconds(10).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
