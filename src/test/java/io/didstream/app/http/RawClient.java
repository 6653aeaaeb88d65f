package io.didstream.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One connection on loopback. HTTP clients set the Host themselves, and finish every request. */
public record RawClient(Socket socket) implements AutoCloseable {
  private static final int PATIENCE_MILLIS = 60_000;

  public record Answer(int status, String head, String body) {
    /** A header's value, or an empty string. */
    public String header(String name) {
      Matcher line = Pattern.compile("(?im)^" + name + ": (.*)$").matcher(head);
      return line.find() ? line.group(1) : "";
    }
  }

  public static RawClient to(String url) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), URI.create(url).getPort());
    socket.setSoTimeout(PATIENCE_MILLIS);
    return new RawClient(socket);
  }

  /** {@code request} is a method and a path. */
  public static Answer exchange(String url, String request, String body, String... headers)
      throws IOException {
    try (RawClient client = to(url)) {
      return client.send(request(request, body, headers)).answer();
    }
  }

  public static String request(String request, String body, String... headers) {
    return request
        + " HTTP/1.1\r\n"
        + (Arrays.stream(headers).anyMatch(header -> header.startsWith("Host"))
            ? ""
            : "Host: localhost:1\r\n")
        + Arrays.stream(headers).map(header -> header + "\r\n").collect(Collectors.joining())
        + "Content-Length: "
        + body.getBytes(UTF_8).length
        + "\r\n\r\n"
        + body;
  }

  public RawClient send(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
    return this;
  }

  /** Reads the next response up to its body. */
  public Answer head() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int tail = 0; tail != 0x0d0a0d0a; ) {
      int next = socket.getInputStream().read();
      if (next < 0) {
        throw new IOException("The server closed the connection");
      }
      bytes.write(next);
      tail = tail << 8 | next;
    }
    String head = bytes.toString(UTF_8);
    return new Answer(Integer.parseInt(head.substring(9, 12)), head, "");
  }

  public Answer answer() throws IOException {
    Answer head = head();
    byte[] body =
        socket.getInputStream().readNBytes(Integer.parseInt(head.header("Content-Length")));
    return new Answer(head.status(), head.head(), new String(body, UTF_8));
  }

  /** Waits until the server has closed the connection, and returns how many bytes came first. */
  public long awaitClose() throws IOException {
    long total = 0;
    byte[] buffer = new byte[1 << 16];
    try {
      for (int read = 0; read >= 0; read = socket.getInputStream().read(buffer)) {
        total += read;
      }
    } catch (SocketException reset) {
      // A socket that is closed with unread bytes resets its connection.
    }
    return total;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
