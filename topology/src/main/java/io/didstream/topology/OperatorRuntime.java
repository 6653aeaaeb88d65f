package io.didstream.topology;

import io.didstream.verifier.Verifier;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * Gives the operator's processors the state of the stream that runs them. A topology can be run
 * again, as Spring does after a stop, and each run has caches and a lease of its own.
 */
final class OperatorRuntime {
  private static final String TEST_DRIVER = "org.apache.kafka.streams.TopologyTestDriver";

  private record Run(InstanceState instance, Path folder) {}

  final PipelineSettings settings;

  private final Verifier verifier;
  private final AtomicReference<@Nullable Run> running = new AtomicReference<>();
  private @Nullable InstanceState underTest;

  OperatorRuntime(Verifier verifier, PipelineSettings settings) {
    this.verifier = verifier;
    this.settings = settings;
  }

  InstanceState newInstance(@Nullable StoreLease lease) {
    return new InstanceState(verifier, settings, new PipelineListener() {}, lease);
  }

  void begin(InstanceState instance, Path folder) {
    if (!running.compareAndSet(null, new Run(instance, folder))) {
      throw new IllegalStateException(
          "A StreamVerifier serves one KafkaStreams at a time; close the other one first");
    }
  }

  void end(InstanceState instance) {
    running.updateAndGet(run -> run != null && run.instance() == instance ? null : run);
  }

  /** For a processor's {@code init}. Throws unless the stream is guarded or is a test's. */
  InstanceState instanceFor(ProcessingContext context) {
    if (StackWalker.getInstance()
        .walk(frames -> frames.anyMatch(frame -> frame.getClassName().equals(TEST_DRIVER)))) {
      return underTest();
    }
    Run run = running.get();
    // Streams locks its folder, so one in another folder is not the stream that is guarded.
    if (run == null || !context.stateDir().toPath().startsWith(run.folder())) {
      throw new StreamsException(
          "didstream does not verify in this KafkaStreams, which nothing keeps from using a key"
              + " that was removed. Make it with StreamVerifier.createStreams; with Spring, call"
              + " that from KafkaStreamsCustomizer.initKafkaStreams");
    }
    return run.instance();
  }

  private synchronized InstanceState underTest() {
    if (underTest == null) {
      underTest = newInstance(null);
    }
    return underTest;
  }
}
