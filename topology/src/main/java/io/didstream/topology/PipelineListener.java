package io.didstream.topology;

import io.didstream.model.did.Lookup;
import io.didstream.model.text.Internal;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * Observes one instance's output. It is called on the stream threads before the commit, so it must
 * be quick and must not throw, and it sees the records of an aborted transaction twice.
 */
@Internal
public interface PipelineListener {
  /**
   * A verdict, with its record's key and value.
   *
   * @param millis since the token reached its topic or, if it waited, since it was first read
   * @param waited whether the token was stored to wait for a document or list
   */
  default void verdict(
      byte @Nullable [] key, Verdict verdict, byte[] value, long millis, boolean waited) {}

  /** A retraction, with its record's key and value. */
  default void retraction(byte @Nullable [] key, Retraction retraction, byte[] value) {}

  /** A request for a document or list. */
  default void lookup(Lookup lookup) {}
}
