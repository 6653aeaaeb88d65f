package io.didstream.verifier;

import io.didstream.model.did.Lookup;
import io.didstream.model.text.Internal;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Verdict;
import io.didstream.verifier.lookup.Spending;
import io.didstream.verifier.lookup.Watch;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What came of verifying a token.
 *
 * @param verdict the verdict on what is known now; while something is missing, the one to give if
 *     it never comes
 * @param missing what to look up, any of which is a reason to try again; empty when the verdict is
 *     final
 * @param stale what should be refreshed for later tokens; this one need not wait for it
 * @param watch what to watch, where the verdict is valid and the request asks for that
 * @param unavailable the errors which say only that something is missing, each with what that is
 * @param spending what must be spent first, where the verdict is valid and for single use
 */
public record Outcome(
    Verdict verdict,
    List<Lookup> missing,
    @Internal List<Lookup> stale,
    @Internal @Nullable Watch watch,
    @Internal Map<Problem, Lookup> unavailable,
    @Internal @Nullable Spending spending) {
  @Internal
  public Outcome {
    missing = List.copyOf(missing);
    stale = List.copyOf(stale);
  }
}
