package io.didstream.verifier.engine;

import io.didstream.model.verdict.Source;
import io.didstream.verifier.carrier.Carried;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.request.Options;
import io.didstream.verifier.token.Held;
import io.didstream.verifier.trust.PresentationRequest;
import io.didstream.verifier.trust.Profile;
import org.jspecify.annotations.Nullable;

/**
 * A request, once its headers are read.
 *
 * @param options the headers over the profile's defaults and the settings'
 * @param profile null with no trust policy
 * @param request null unless the options have a query
 * @param answers for a presentation in a response, the id under which it stands
 * @param findings what is wrong with the headers
 */
public record Job(
    Carried carried,
    @Nullable Source source,
    Options options,
    @Nullable Profile profile,
    @Nullable PresentationRequest request,
    @Nullable String answers,
    Findings findings) {

  /** The token. */
  public byte[] value() {
    return carried.token();
  }

  public Job with(Findings more) {
    return new Job(carried, source, options, profile, request, answers, findings.and(more));
  }

  /** The job for a token inside this one. */
  Job of(Held held) {
    return new Job(
        new Carried.Whole(held.value()),
        null,
        options,
        profile,
        request,
        held.query(),
        Findings.NONE);
  }
}
