package io.didstream.topology;

import io.didstream.model.verdict.Verdict;
import java.nio.ByteBuffer;
import org.apache.kafka.streams.processor.api.Record;

/** Where a {@link VerifyTask} writes. Everything is part of the task's current transaction. */
interface TaskOutput {
  /** The topics beside the verdicts. A tick or a hand-over has a {@link #partitionKey}. */
  enum Sink {
    LOOKUPS,
    RETRACTIONS,
    TICKS,
    HAND_OVERS
  }

  static byte[] partitionKey(int partition) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(partition).array();
  }

  /** A valid verdict as it is, or one that says why this output cannot take its record. */
  default Verdict admit(Verdict valid, TokenRecord token) {
    return valid;
  }

  /** Publishes a token's one verdict. The last two are as in {@link PipelineListener#verdict}. */
  void publish(Verdict verdict, TokenRecord token, long now, long millis, boolean waited);

  void send(Sink sink, Record<byte[], byte[]> record);

  /** Whether the tasks that own the jtis are in another sub-topology, and send results back. */
  default boolean handsAllOver() {
    return false;
  }
}
