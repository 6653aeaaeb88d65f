package io.didstream.app.http;

import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.io.SocketChannelEndPoint;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the connections. At the limit it closes the one that has kept the server waiting longest,
 * since refusing a new one would refuse a probe.
 */
final class GuardedConnector extends ServerConnector {
  private static final int ACCEPT_QUEUE = 1024;

  private final int maxConnections;
  private final LongSupplier nanos;
  private final Set<ClientEndPoint> open = ConcurrentHashMap.newKeySet();

  GuardedConnector(
      Server server,
      int selectors,
      int maxConnections,
      LongSupplier nanos,
      ConnectionFactory... protocols) {
    super(server, 1, selectors, protocols);
    this.maxConnections = maxConnections;
    this.nanos = nanos;
    setAcceptQueueSize(ACCEPT_QUEUE);
    // Pauses accepting while sockets come faster than admit can close others.
    server.addBean(new NetworkConnectionLimit(maxConnections + 64, this));
  }

  @Override
  protected SocketChannelEndPoint newEndPoint(
      SocketChannel channel, ManagedSelector selector, SelectionKey key) {
    return new ClientEndPoint(channel, selector, key, this);
  }

  long now() {
    return nanos.getAsLong();
  }

  void admit(ClientEndPoint client) {
    ClientEndPoint slowest = null;
    synchronized (open) {
      if (open.size() >= maxConnections) {
        slowest = slowest();
        if (slowest != null) {
          open.remove(slowest);
        }
      }
      open.add(client);
    }
    if (slowest != null) {
      slowest.close();
    }
  }

  private @Nullable ClientEndPoint slowest() {
    ClientEndPoint slowest = null;
    long earliest = 0;
    for (ClientEndPoint client : open) {
      ClientEndPoint.Wait wait = client.waiting();
      if (wait != null && (slowest == null || wait.since() - earliest < 0)) {
        slowest = client;
        earliest = wait.since();
      }
    }
    return slowest;
  }

  void forget(ClientEndPoint client) {
    open.remove(client);
  }

  void closeOverdue() {
    for (ClientEndPoint client : open) {
      ClientEndPoint.Wait wait = client.waiting();
      if (wait != null && now() - wait.since() > wait.step().nanos) {
        client.close();
      }
    }
  }
}
