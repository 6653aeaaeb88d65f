package io.didstream.app.http;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.io.SocketChannelEndPoint;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/**
 * One client's socket, and what the server is waiting for it to do. Jetty's idle timeout starts
 * anew with each byte, so these deadlines cover a whole step.
 */
final class ClientEndPoint extends SocketChannelEndPoint {
  /** What a client has to do, and how long it may take. */
  enum Step {
    SEND_HEADERS(30),
    SEND_BODY(10),
    READ_RESPONSE(30);

    final long nanos;

    Step(int seconds) {
      nanos = Duration.ofSeconds(seconds).toNanos();
    }
  }

  record Wait(Step step, long since) {}

  private final GuardedConnector connector;
  private volatile @Nullable Wait waiting;
  private boolean hasJustRead;

  ClientEndPoint(
      SocketChannel channel,
      ManagedSelector selector,
      SelectionKey key,
      GuardedConnector connector) {
    super(channel, selector, key, connector.getScheduler());
    this.connector = connector;
    waitFor(Step.SEND_HEADERS);
  }

  static ClientEndPoint of(Request request) {
    EndPoint endPoint = request.getConnectionMetaData().getConnection().getEndPoint();
    return (ClientEndPoint) (endPoint instanceof EndPoint.Wrapper tls ? tls.unwrap() : endPoint);
  }

  void waitFor(Step step) {
    waiting = new Wait(step, connector.now());
  }

  void stopWaiting() {
    waiting = null;
  }

  /** Returns null while the server works on a request. */
  @Nullable Wait waiting() {
    return waiting;
  }

  /**
   * Reports no data after each read, so that Jetty goes back to its selector. Otherwise it would
   * stay with a client that sends without a pause, and serve no other.
   */
  @Override
  public int fill(ByteBuffer buffer) throws IOException {
    int read = hasJustRead ? 0 : super.fill(buffer);
    hasJustRead = read > 0;
    return read;
  }

  @Override
  public void onOpen() {
    super.onOpen();
    connector.admit(this);
  }

  @Override
  public void onClose(@Nullable Throwable cause) {
    connector.forget(this);
    super.onClose(cause);
  }
}
