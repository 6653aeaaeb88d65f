package io.didstream.verifier.crypto.tables;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** One key's usage counters, shared by every prepared copy of the key. */
final class KeyUsage {
  /** The key's curve and bytes. */
  final String id;

  /** Checks without a table since the key last requested one. Its first left no record. */
  final AtomicInteger misses = new AtomicInteger(1);

  /** Checks that the key's table decided. */
  final LongAdder hits = new LongAdder();

  volatile Scheme.@Nullable Table table;

  // Checks without a table in the latest three periods, guarded by the admission policy's lock.
  private long period;
  private long currentChecks;
  private long previousChecks;
  private long earlierChecks;

  KeyUsage(String id) {
    this.id = id;
  }

  void count(long now, int checks) {
    for (long passed = Math.min(now - period, 3); passed > 0; passed--) {
      earlierChecks = previousChecks;
      previousChecks = currentChecks;
      currentChecks = 0;
    }
    period = now;
    currentChecks += checks;
  }

  /** The lower count of the last two complete periods, which is 0 for a single burst. */
  long steadyChecks() {
    return Math.min(previousChecks, earlierChecks);
  }
}
