package io.didstream.app.verify;

import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.Verdict;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;

/** The documents and lists that callers' tokens are checked against. No method blocks for long. */
interface Stores {
  /** False while they restore, or may hide the removal of a key. */
  boolean areCurrent();

  Knowledge knowledge();

  /** Whether anything refreshes the entries that were fetched. */
  boolean areRefreshed();

  void request(List<Lookup> lookups);

  /**
   * A test of whether any of some lookups may have been answered since it was made or last used.
   */
  Predicate<List<Lookup>> arrivals();

  Verdict timedOut(Outcome outcome, Duration waited);
}
