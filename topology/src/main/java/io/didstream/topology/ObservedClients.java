package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reports the global consumer's positions, and lends out Streams' admin client. It also applies
 * {@link TimestampRepair}, for an application whose settings do not.
 *
 * <p>A processor sees neither transaction markers nor aborted records, so only the consumer knows
 * that a store has reached a high watermark. The global thread stores all that one poll returned
 * before it polls again, so the consumer's position at the start of a poll is the store's.
 */
final class ObservedClients implements KafkaClientSupplier {
  private final KafkaClientSupplier clients;
  private final StoreLease lease;
  private volatile @Nullable Admin admin;

  ObservedClients(KafkaClientSupplier clients, StoreLease lease) {
    this.clients = clients;
    this.lease = lease;
  }

  /** Null until a {@code KafkaStreams} was made with these clients. */
  @Nullable Admin admin() {
    return admin;
  }

  @Override
  public Admin getAdmin(Map<String, Object> config) {
    Admin made = clients.getAdmin(config);
    admin = made;
    return made;
  }

  @Override
  @SuppressWarnings("unchecked")
  public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
    Consumer<byte[], byte[]> consumer = clients.getGlobalConsumer(config);
    return (Consumer<byte[], byte[]>)
        Proxy.newProxyInstance(
            Consumer.class.getClassLoader(),
            new Class<?>[] {Consumer.class},
            (proxy, method, arguments) -> {
              boolean polls = method.getName().equals("poll");
              if (polls) {
                lease.throwIfRevoked();
                reportPositions(consumer);
              }
              try {
                Object result = method.invoke(consumer, arguments);
                return polls
                    ? TimestampRepair.repair(
                        (ConsumerRecords<byte[], byte[]>) result, lease::isFedBy)
                    : result;
              } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
              }
            });
  }

  private void reportPositions(Consumer<?, ?> consumer) {
    for (TopicPartition partition : consumer.assignment()) {
      try {
        lease.notePosition(partition, consumer.position(partition, Duration.ZERO));
      } catch (TimeoutException awaitingItsLeader) {
        lease.update();
      }
    }
  }

  @Override
  public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
    return clients.getProducer(config);
  }

  @Override
  public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
    return clients.getConsumer(config);
  }

  @Override
  public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
    return clients.getRestoreConsumer(config);
  }
}
