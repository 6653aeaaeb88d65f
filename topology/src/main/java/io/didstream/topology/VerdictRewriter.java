package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import io.didstream.model.did.Lookup;
import io.didstream.model.text.CborText;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Evidence;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Signer;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.Verified;
import io.didstream.model.verdict.WarningCode;
import io.didstream.serdes.Topics;
import io.didstream.topology.consumer.RecordBounds;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The changes that the pipeline makes to a verifier's verdict. None makes one valid. */
final class VerdictRewriter {
  private VerdictRewriter() {}

  static Verdict timedOut(
      Verdict verdict, Map<Problem, Lookup> unavailable, PipelineSettings settings) {
    long millis = settings.lookupTimeout().toMillis();
    String wait = millis % 1000 == 0 ? millis / 1000 + " s" : millis + " ms";
    Topics topics = settings.topics();
    return replaceErrors(
        verdict,
        unavailable.keySet(),
        e -> {
          String topic =
              Lookup.isResolution(requireNonNull(unavailable.get(e)).kind())
                  ? topics.resolutions()
                  : topics.statusLists();
          return new Problem(
              e.code(), e.message() + " on " + topic + " within " + wait, e.details());
        });
  }

  static Verdict overloaded(Verdict verdict, Map<Problem, Lookup> unavailable, String reason) {
    String code = ErrorCode.OVERLOADED.toString();
    String why = ", and the token cannot wait for it: " + reason;
    return replaceErrors(
        verdict, unavailable.keySet(), e -> new Problem(code, e.message() + why, e.details()));
  }

  /** Says why a request has no token. */
  static Verdict explained(Verdict verdict, String why) {
    return replaceErrors(
        verdict, Set.copyOf(verdict.errors()), e -> new Problem(e.code(), why, e.details()));
  }

  private static Verdict replaceErrors(
      Verdict v, Set<Problem> replaced, UnaryOperator<Problem> replacement) {
    List<Problem> errors =
        v.errors().stream().map(e -> replaced.contains(e) ? replacement.apply(e) : e).toList();
    return copy(
        v,
        v.verified(),
        v.signers(),
        errors,
        v.warnings(),
        v.evidence(),
        v.token(),
        v.credentials());
  }

  /** Takes a valid verdict back, for a reason that only the pipeline can know. */
  static Verdict refused(Verdict v, ErrorCode code, String message, TokenRecord token) {
    return new Verdict(
        v.id(),
        code.status(),
        v.format(),
        v.tokenHash(),
        null,
        requireNonNull(v.verified()).issuer(),
        v.signers(),
        v.checks(),
        List.of(Problem.of(code, message)),
        v.warnings(),
        v.evidence(),
        v.source(),
        v.verifiedAt(),
        code.status() == Status.INDETERMINATE ? CborText.of(token.request().token()) : null,
        List.of(),
        v.kind(),
        v.profile(),
        v.query());
  }

  /** Refuses a record that the consumer replaced. {@code v} is the verdict on its placeholder. */
  static Verdict unread(Verdict v, PipelineSettings settings) {
    String message =
        "The record was not read: it unpacks to more than "
            + RecordBounds.bytesFor(settings.maxRecordBytes())
            + " bytes, or has more than "
            + RecordBounds.MAX_HEADERS
            + " headers";
    return new Verdict(
        v.id(),
        ErrorCode.LIMIT_EXCEEDED.status(),
        v.format(),
        v.tokenHash(),
        null,
        null,
        List.of(),
        v.checks(),
        List.of(Problem.of(ErrorCode.LIMIT_EXCEEDED, message)),
        List.of(),
        v.evidence(),
        v.source(),
        v.verifiedAt(),
        null,
        List.of(),
        v.kind(),
        v.profile(),
        v.query());
  }

  static Verdict withoutContent(Verdict v, String leftOut) {
    Verified verified = v.verified();
    return copy(
        v,
        verified == null
            ? null
            : new Verified(
                verified.issuer(), verified.subject(), null, null, verified.capability()),
        v.signers(),
        v.errors(),
        warned(v, leftOut),
        v.evidence(),
        null,
        v.credentials().stream().map(credential -> withoutContent(credential, leftOut)).toList());
  }

  /** Keeps only the members whose size is bounded, and the issuer. */
  static Verdict minimal(Verdict v, String leftOut) {
    Verified verified = v.verified();
    return copy(
        v,
        verified == null
            ? null
            : new Verified(
                verified.issuer(),
                null,
                null,
                null,
                verified.capability() == null ? null : "{\"resources\":[]}"),
        List.of(),
        v.errors().stream()
            .limit(16)
            .map(e -> new Problem(e.code(), e.message(), Json.object()))
            .toList(),
        warned(v, leftOut),
        new Evidence(v.evidence().evaluatedAt(), List.of(), List.of()),
        null,
        List.of());
  }

  private static List<Problem> warned(Verdict verdict, String leftOut) {
    List<Problem> warnings = new ArrayList<>(verdict.warnings().stream().limit(16).toList());
    warnings.add(
        Problem.of(
            WarningCode.RECORD_TOO_LARGE,
            "The verdict was too large for its topic, and went without " + leftOut));
    return warnings;
  }

  private static Verdict copy(
      Verdict v,
      @Nullable Verified verified,
      List<Signer> signers,
      List<Problem> errors,
      List<Problem> warnings,
      Evidence evidence,
      @Nullable String token,
      List<Verdict> credentials) {
    return new Verdict(
        v.id(),
        v.status(),
        v.format(),
        v.tokenHash(),
        verified,
        v.claimedIssuer(),
        signers,
        v.checks(),
        errors,
        warnings,
        evidence,
        v.source(),
        v.verifiedAt(),
        token,
        credentials,
        v.kind(),
        v.profile(),
        v.query());
  }
}
