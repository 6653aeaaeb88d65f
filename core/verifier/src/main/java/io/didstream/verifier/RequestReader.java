package io.didstream.verifier;

import static java.util.Objects.requireNonNullElse;

import io.didstream.model.text.Text;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.WarningCode;
import io.didstream.verifier.carrier.Carried;
import io.didstream.verifier.engine.Job;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.request.Options;
import io.didstream.verifier.trust.PresentationRequest;
import io.didstream.verifier.trust.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a request's headers, and picks its profile. */
final class RequestReader {
  private RequestReader() {}

  /** A watch, which is verified {@code again}, needs no profile: it keeps its own options. */
  static Job read(
      Request request,
      Options defaults,
      @Nullable TrustPolicy policy,
      Limits limits,
      boolean again) {
    Options given = Options.NONE;
    Carried carried = request.carried(limits);
    Findings found = carried.findings().and(checkCarrier(request.carrier()));
    List<String> seen = new ArrayList<>();
    try {
      for (Request.Header header : request.headers()) {
        if (Options.isMeantForUs(header.name())) {
          given = with(given, header, seen);
        } else if (Options.isNamedLikeOne(header.name())) {
          found =
              found.and(
                  Findings.warning(
                      WarningCode.OPTION_NOT_APPLIED,
                      "The header "
                          + Text.clip(header.name())
                          + " sets no option; write "
                          + Options.headerFor(header.name())));
        }
      }
    } catch (Refusal refusal) {
      found = found.and(refusal);
      // The value is still a response, which must not be called malformed for a header's fault.
      if (request.headers().stream()
          .anyMatch(header -> header.name().equals(PresentationRequest.QUERY))) {
        given = given.with(PresentationRequest.QUERY, "{}");
      }
    }
    String name = given.over(defaults).profile();
    Profile profile = policy == null ? null : policy.profiles().named(name);
    if (profile == null && !again && (policy != null || name != null)) {
      found =
          found.and(
              invalid(
                  "didstream-profile",
                  policy == null
                      ? "A profile is asked for, and no trust-policy is set"
                      : policy.profiles().whyNot(name)));
    }
    Options options =
        given.over(profile == null || again ? defaults : profile.options().over(defaults));
    if (options.once() && options.at() != null && !again) {
      found =
          found.and(
              invalid(
                  "didstream-at", "A token for single use is judged now, so at cannot be set too"));
    }
    PresentationRequest asked = null;
    try {
      asked = found.hasErrors() ? null : PresentationRequest.of(options, limits);
    } catch (Refusal refusal) {
      found = found.and(refusal);
    }
    return new Job(carried, request.source(), options, profile, asked, null, found);
  }

  /** A sender's option is refused, since ignoring it could drop a check that was counted on. */
  private static Findings checkCarrier(Request.@Nullable Carrier carrier) {
    for (Request.Header header : carrier == null ? List.<Request.Header>of() : carrier.headers()) {
      if (Options.isMeantForUs(header.name())) {
        return invalid(
            header.name(),
            (header.name().equals(Options.MISPLACED)
                    ? "The record has an option beside its value"
                    : "The record has the header " + Text.clip(header.name()))
                + ", and its sender may set no options here (header-options is false); send it"
                + " without");
      }
    }
    return Findings.NONE;
  }

  static Findings checkAllowed(List<Request.Header> headers, Set<String> forbidden) {
    for (Request.Header header : headers) {
      if (forbidden.contains(header.name())) {
        return invalid(
            header.name(),
            "A caller may not set " + header.name() + " here; http-header-options can allow it");
      }
    }
    return Findings.NONE;
  }

  private static Options with(Options options, Request.Header header, List<String> seen)
      throws Refusal {
    String name = header.name();
    String value = Text.utf8(requireNonNullElse(header.value(), new byte[0]));
    if (name.equals(Options.MISPLACED) && value != null) {
      throw new Refusal(
          ErrorCode.INVALID_REQUEST,
          "The record has "
              + Text.clip(value)
              + " beside its value, where it sets no option; write \"headers\": {\""
              + Options.headerFor(Options.isNamedLikeOne(value) ? value : "name")
              + "\": ...}");
    }
    try {
      if (seen.contains(name) || value == null) {
        throw new IllegalArgumentException(
            seen.contains(name) ? "it is given twice" : "its value is not UTF-8");
      }
      seen.add(name);
      return options.with(name, value);
    } catch (IllegalArgumentException e) {
      throw invalid(name, "The header " + Text.clip(name) + " cannot be used: " + e.getMessage());
    }
  }

  private static Refusal invalid(String header, String message) {
    return new Refusal(ErrorCode.INVALID_REQUEST, message).with("header", Text.clip(header));
  }
}
