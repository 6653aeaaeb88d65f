package io.didstream.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** {@code ./didstream verify --requests -} on one core, which stays warm from batch to batch. */
final class VerifyProcess implements TrafficSpeed.Subject {
  private final Path documents = Files.createTempFile("didstream-bench", ".jsonl");
  private final Process process;
  private final BufferedReader verdicts;

  VerifyProcess(Workload workload) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "taskset",
                "--cpu-list",
                "0",
                "./didstream",
                "verify",
                "--offline",
                "--requests",
                "-"));
    if (!workload.documents().isEmpty()) {
      Files.write(documents, workload.documents().values());
      command.addAll(List.of("--resolutions", documents.toString()));
    }
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    verdicts = process.inputReader(ISO_8859_1);
  }

  /**
   * The time is that of the whole process, with its collector, its compiler and its system calls.
   */
  @Override
  public double micros(List<Workload.Sample> samples) throws IOException {
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < samples.size(); i++) {
      ObjectNode request = Json.object().put("key", "" + i).put("value", samples.get(i).token());
      samples
          .get(i)
          .headers()
          .forEach((name, value) -> request.withObjectProperty("headers").put(name, value));
      lines.append(request).append('\n');
    }
    byte[] requests = lines.toString().getBytes(UTF_8);
    long before = cpuNanos();
    CompletableFuture<Void> sent = CompletableFuture.runAsync(() -> send(requests));
    for (int valid = 0; valid < samples.size(); ) {
      String line = verdicts.readLine();
      if (line != null && line.contains("\"status\":\"valid\"")) {
        valid++;
      } else if (line == null || line.startsWith("{")) {
        throw new IllegalStateException("A token was not valid: " + line);
      }
      // Any other line is the JVM's, such as a profiler's greeting.
    }
    sent.join();
    return (cpuNanos() - before) / 1e3;
  }

  private void send(byte[] requests) {
    try {
      process.getOutputStream().write(requests);
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Summed over its threads, since Linux counts a process's own time only in steps of 10 ms. */
  private long cpuNanos() throws IOException {
    long nanos = 0;
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + process.pid() + "/task"))) {
      for (Path thread : threads.toList()) {
        String times = Files.readString(thread.resolve("schedstat"));
        nanos += Long.parseLong(times.substring(0, times.indexOf(' ')));
      }
    }
    return nanos;
  }

  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    verdicts.transferTo(Writer.nullWriter());
    process.onExit().join();
    Files.delete(documents);
  }
}
