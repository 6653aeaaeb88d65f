package io.didstream.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;

/** Posts tokens at a fixed rate, which wrk cannot, and times each answer. */
final class PacedCalls {
  private static final int CONNECTIONS = 16;
  private static final String LENGTH = "Content-Length: ";

  private final InetSocketAddress address;
  private final List<byte[]> requests;
  private final double perSecond;

  PacedCalls(URI home, List<byte[]> tokens, double perSecond) {
    address = new InetSocketAddress(home.getHost(), home.getPort());
    this.perSecond = perSecond;
    String head = "POST /v1/verify HTTP/1.1\r\nHost: " + home.getAuthority() + "\r\n" + LENGTH;
    requests =
        tokens.stream()
            .map(token -> head + token.length + "\r\n\r\n" + new String(token, ISO_8859_1))
            .map(request -> request.getBytes(ISO_8859_1))
            .toList();
  }

  /** The latencies, sorted. */
  double[] millis(Duration time) throws Exception {
    double[] millis = new double[(int) (perSecond * time.toSeconds())];
    // This JVM's own garbage would stop the callers, and be counted against the server.
    System.gc();
    long start = System.nanoTime() + Duration.ofMillis(100).toNanos();
    List<Callable<Boolean>> callers = new ArrayList<>();
    for (int i = 0; i < CONNECTIONS; i++) {
      int first = i;
      callers.add(() -> call(first, start, millis));
    }
    ExecutorService threads = Executors.newFixedThreadPool(CONNECTIONS);
    try {
      for (Future<Boolean> caller : threads.invokeAll(callers)) {
        if (!caller.get()) {
          throw new IllegalStateException("A token was not valid");
        }
      }
    } finally {
      threads.shutdown();
    }
    Arrays.sort(millis);
    return millis;
  }

  /** A request that a slow answer has held up is timed from when it was due. */
  private boolean call(int first, long start, double[] millis) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
    try (SocketChannel socket = SocketChannel.open(address)) {
      socket.setOption(StandardSocketOptions.TCP_NODELAY, true);
      for (int i = first; i < millis.length; i += CONNECTIONS) {
        long from = start + (long) (i * 1e9 / perSecond);
        long early = from - System.nanoTime();
        if (early > 0) {
          LockSupport.parkNanos(early);
          from = System.nanoTime();
        }
        socket.write(ByteBuffer.wrap(requests.get(i % requests.size())));
        if (!readsOk(socket, buffer.clear())) {
          return false;
        }
        millis[i] = (System.nanoTime() - from) / 1e6;
      }
    }
    return true;
  }

  private static boolean readsOk(SocketChannel socket, ByteBuffer buffer) throws IOException {
    while (socket.read(buffer) > 0) {
      String text = new String(buffer.array(), buffer.arrayOffset(), buffer.position(), ISO_8859_1);
      int body = text.indexOf("\r\n\r\n") + 4;
      int length = text.indexOf(LENGTH) + LENGTH.length();
      if (body >= 4
          && text.length() - body
              >= Integer.parseInt(text, length, text.indexOf('\r', length), 10)) {
        return text.startsWith("HTTP/1.1 200");
      }
    }
    return false;
  }
}
