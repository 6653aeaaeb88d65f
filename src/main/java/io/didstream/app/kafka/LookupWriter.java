package io.didstream.app.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.didstream.model.did.Lookup;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.serdes.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Publishes lookups for tokens that are verified outside the stream. It never blocks its caller,
 * and drops what Kafka does not take: a lost lookup only leaves its token unresolved.
 */
public final class LookupWriter implements AutoCloseable {
  private static final int QUEUE = 1024;
  private static final int REMEMBERED_BYTES = 4 << 20;
  private static final Duration RESEND_AFTER = Duration.ofSeconds(2);

  /** {@code notBefore} identifies the version of the entry that a refresh is to replace. */
  private record Wanted(String kind, String target, Instant notBefore, boolean crl) {}

  private final Cluster cluster;
  private final Topics topics;
  private final Cache<Wanted, Boolean> sent =
      Caffeine.newBuilder()
          .expireAfterWrite(RESEND_AFTER)
          .maximumWeight(REMEMBERED_BYTES)
          .weigher((Wanted wanted, Boolean any) -> 256 + wanted.target().length())
          .executor(Runnable::run)
          .build();
  private final ExecutorService thread =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(QUEUE),
          task -> new Thread(task, "didstream-lookups"));
  private @Nullable KafkaProducer<byte[], Lookup> producer;

  public LookupWriter(Cluster cluster, Topics topics) {
    this.cluster = cluster;
    this.topics = topics;
  }

  /** Many tokens that need one entry cause one lookup. */
  public void publish(Lookup lookup) {
    Wanted wanted = new Wanted(lookup.kind(), lookup.target(), lookup.notBefore(), lookup.crl());
    if (sent.asMap().putIfAbsent(wanted, true) == null) {
      try {
        thread.execute(() -> send(lookup, wanted));
      } catch (RejectedExecutionException full) {
        sent.invalidate(wanted);
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private synchronized void send(Lookup lookup, Wanted wanted) {
    try {
      if (producer == null && !thread.isShutdown()) {
        Map<String, Object> config = cluster.clientConfig("producer");
        config.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, 2000);
        producer =
            new KafkaProducer<>(
                config, new ByteArraySerializer(), DidstreamSerdes.lookup().serializer());
      }
      if (producer != null) {
        producer.send(
            new ProducerRecord<>(topics.lookups(), lookup.target().getBytes(UTF_8), lookup));
      }
    } catch (KafkaException e) {
      sent.invalidate(wanted);
    }
  }

  @Override
  public void close() {
    thread.shutdownNow();
    synchronized (this) {
      if (producer != null) {
        producer.close(Duration.ZERO);
        producer = null;
      }
    }
  }
}
