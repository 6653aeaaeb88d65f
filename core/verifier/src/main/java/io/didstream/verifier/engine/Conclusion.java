package io.didstream.verifier.engine;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.didstream.model.did.Lookup;
import io.didstream.model.text.CborText;
import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Signer;
import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.Verified;
import io.didstream.verifier.issuer.Issuer;
import io.didstream.verifier.lookup.EntryReader;
import io.didstream.verifier.lookup.Spending;
import io.didstream.verifier.lookup.Watch;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.proof.VerifiedToken;
import io.didstream.verifier.token.Bundle;
import io.didstream.verifier.token.Capability;
import io.didstream.verifier.token.TimeClaim;
import io.didstream.verifier.token.Token;
import io.didstream.verifier.trust.PresentationRequest;
import io.didstream.verifier.x509.Anchors;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums up the findings on one token. It is the only place that says valid, and does so only for a
 * {@link VerifiedToken} that came through every stage with no error, or for a {@link Bundle} that
 * holds such tokens and nothing else.
 */
public final class Conclusion {
  private static final int HASH_BYTES_IN_ID = 8;
  private static final List<Check> CHECKS = List.of(Check.values());

  private final Job job;
  private final @Nullable VerifiedToken verified;
  private final @Nullable Bundle bundle;
  private final List<Conclusion> credentials;
  private final EntryReader reader;
  private final Map<Check, Check.Result> checks = new EnumMap<>(Check.class);
  private final List<Problem> errors = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();
  private final List<Signer> signers = new ArrayList<>();
  private final List<Lookup> missing = new ArrayList<>();
  private final Map<Problem, Lookup> unavailable = new HashMap<>();
  private Findings.@Nullable ReadAs readAs;
  private @Nullable String claimedIssuer;
  private boolean invalid;

  /**
   * Whether an error has come that no document or list would take away, so that waiting is useless.
   */
  private boolean hopeless;

  Conclusion(
      Job job,
      Findings found,
      @Nullable VerifiedToken verified,
      @Nullable Bundle bundle,
      List<Conclusion> credentials,
      boolean queryBindsHolder,
      EntryReader reader) {
    this.job = job;
    this.verified = verified;
    this.bundle = bundle;
    this.credentials = credentials;
    this.reader = reader;
    CHECKS.forEach(check -> checks.put(check, Check.Result.SKIPPED));
    found.toList().forEach(this::add);
    for (int i = 0; i < credentials.size(); i++) {
      adopt(credentials.get(i), Integer.toString(i + 1));
    }
    if (bundle != null) {
      CHECKS.forEach(check -> sumUp(check, !credentials.isEmpty()));
    } else if (!credentials.isEmpty()) {
      sumUp(
          Check.HOLDER,
          verified != null && (queryBindsHolder || reader.evaluation().rules().bindsHolders()));
    }
    if (errors.isEmpty() && !isProven()) {
      add(internalError(new IllegalStateException()));
    }
  }

  private boolean isProven() {
    return bundle == null
        ? verified != null
        : !credentials.isEmpty()
            && credentials.size() == bundle.held().size()
            && credentials.stream().allMatch(held -> held.verified != null);
  }

  /** A fault of ours, without the exception's message, which could quote the token. */
  static Refusal internalError(Throwable fault) {
    StackTraceElement[] stack = fault.getStackTrace();
    return new Refusal(ErrorCode.INTERNAL_ERROR, "didstream failed on this token; please report it")
        .with("fault", fault.getClass().getName() + (stack.length == 0 ? "" : " at " + stack[0]));
  }

  private void add(Findings finding) {
    if (finding instanceof Findings.Checked checked) {
      mark(checked.check(), checked.made() ? Check.Result.PASSED : Check.Result.SKIPPED);
    } else if (finding instanceof Refusal refusal) {
      mark(refusal.check(), refusal.isFinal() ? Check.Result.FAILED : Check.Result.SKIPPED);
      invalid |= refusal.isFinal();
      hopeless |= !reader.evaluation().again();
      addOnce(errors, refusal.problem());
    } else if (finding instanceof Findings.Missing absent) {
      Problem error = absent.error();
      if (!hopeless) {
        addOnce(missing, absent.lookup());
      }
      // A document that was never asked for is not reported as missing.
      if (error != null && !(hopeless && error.is(ErrorCode.DID_UNRESOLVED))) {
        addOnce(errors, error);
        unavailable.put(error, absent.lookup());
      }
    } else if (finding instanceof Findings.Warning warning) {
      addOnce(warnings, warning.problem());
    } else if (finding instanceof Findings.SignedBy by) {
      addOnce(signers, by.signer());
    } else if (finding instanceof Findings.ReadAs format) {
      readAs = format;
    } else if (finding instanceof Findings.ClaimedIssuer issuer) {
      claimedIssuer = issuer.name();
    }
  }

  private void mark(@Nullable Check check, Check.Result result) {
    if (check != null && checks.get(check) != Check.Result.FAILED) {
      checks.put(check, result);
    }
  }

  /** Makes the errors and warnings of a token inside this one its own. */
  private void adopt(Conclusion credential, String number) {
    String query = credential.query();
    String name =
        (bundle == null ? "Credential " : "Presentation ")
            + number
            + (query == null ? "" : " (" + Text.clip(query) + ")");
    UnaryOperator<Problem> numbered =
        problem -> {
          Problem own =
              new Problem(problem.code(), name + ": " + problem.message(), problem.details())
                  .with("credential", number);
          return query == null ? own : own.with("query", query);
        };
    credential.errors.forEach(error -> errors.add(numbered.apply(error)));
    credential.warnings.forEach(warning -> warnings.add(numbered.apply(warning)));
    credential.unavailable.forEach(
        (error, lookup) -> unavailable.put(numbered.apply(error), lookup));
    credential.missing.forEach(lookup -> add(new Findings.Missing(lookup, null)));
    invalid |= credential.invalid;
  }

  /**
   * The check fails if it does for any token inside this one, and passes only if it does for all.
   */
  private void sumUp(Check check, boolean mayPass) {
    List<Check.Result> results =
        credentials.stream().map(credential -> credential.checks.get(check)).toList();
    mark(
        check,
        results.contains(Check.Result.FAILED)
            ? Check.Result.FAILED
            : mayPass && !results.contains(Check.Result.SKIPPED)
                ? Check.Result.PASSED
                : Check.Result.SKIPPED);
  }

  boolean isValid() {
    return errors.isEmpty();
  }

  public Verdict verdict(@Nullable String profile) {
    byte[] hash = Sha256.of(job.value());
    // The hash keeps ids apart when a topic is made anew and its offsets start again.
    String digits = HexFormat.of().formatHex(hash, 0, HASH_BYTES_IN_ID);
    Source source = job.source();
    String id =
        source == null
            ? digits
            : source.topic() + ":" + source.partition() + ":" + source.offset() + ":" + digits;
    return verdict(id, hash, isValid() || invalid ? null : CborText.of(job.value()), profile);
  }

  private Verdict verdict(
      String id, byte[] hash, @Nullable String token, @Nullable String profile) {
    List<Verdict> presented = new ArrayList<>(credentials.size());
    for (Conclusion credential : credentials) {
      // The hash of a credential that came encrypted would let anyone who has seen it recognise it.
      byte[] value =
          credential.reader.evaluation().confidential() ? new byte[0] : credential.job.value();
      presented.add(
          credential.verdict(id + "/" + (presented.size() + 1), Sha256.of(value), null, null));
    }
    return new Verdict(
        id,
        isValid() ? Status.VALID : invalid ? Status.INVALID : Status.INDETERMINATE,
        readAs == null ? null : readAs.format(),
        Sha256.label(hash),
        isValid() ? content() : null,
        isValid() ? null : claimedIssuer,
        signers,
        checks,
        errors,
        warnings,
        reader.evidence(),
        job.source(),
        reader.evaluation().now(),
        token,
        presented,
        readAs == null ? null : readAs.kind(),
        profile,
        query());
  }

  /** An id that was not asked for is the sender's text, and stays out of the verdict. */
  private @Nullable String query() {
    PresentationRequest request = job.request();
    String id = job.answers();
    return id != null && request != null && request.query().credentials().containsKey(id)
        ? id
        : null;
  }

  private Verified content() {
    if (bundle != null) {
      return new Verified(bundle.issuer(), null, null, null, null);
    }
    VerifiedToken valid = requireNonNull(verified);
    Token token = valid.token();
    String issuer = valid.issuer().toString();
    boolean confidential = reader.evaluation().confidential();
    boolean shown = reader.evaluation().rules().includesClaims() && !confidential;
    Capability capability = token.capability();
    return new Verified(
        issuer,
        confidential ? null : token.subject(issuer),
        shown ? token.content().text() : null,
        shown ? token.content().payload() : null,
        capability == null ? null : capability.granted(confidential).toString());
  }

  /** What is worth waiting for. */
  public List<Lookup> missing() {
    return invalid ? List.of() : missing;
  }

  /** The errors which say only that something is missing, each with what that is. */
  public Map<Problem, Lookup> unavailable() {
    return unavailable;
  }

  /**
   * Null unless it is valid and a watch was asked for, which ends when anything in the token
   * expires.
   */
  public @Nullable Watch watch() {
    Duration asked = job.options().watch();
    if (asked == null || !isValid()) {
      return null;
    }
    Instant end = end();
    Duration left =
        end.equals(Instant.MAX)
            ? asked
            : Duration.between(reader.evaluation().at(), end)
                .plus(reader.evaluation().rules().clockSkew());
    Map<String, String> options = job.options().toHeaders();
    Anchors anchors = reader.anchors();
    if (anchors != null) {
      options.put(Watch.ANCHORS, anchors.toText());
    }
    return new Watch(Collections.min(List.of(asked, left)), reader.dependencies(), options);
  }

  /** Null unless it is valid and single use was asked for. */
  public @Nullable Spending spending() {
    if (!job.options().once() || !isValid()) {
      return null;
    }
    JsonNode fixed =
        verified == null ? MissingNode.getInstance() : verified.token().content().fixed();
    List<TimeClaim> exp = TimeClaim.ofJwt("The token", fixed, List.of("exp"));
    return new Spending(
        verified == null ? List.of() : issuersOf(verified),
        Json.text(fixed, "jti"),
        exp.isEmpty() ? null : exp.get(0).time(),
        reader.evaluation().rules().clockSkew());
  }

  /**
   * The party, and the certificate that signs for it. Under another profile or later, another
   * anchor or a URL can vouch for the same token, which must not make it new.
   */
  private static List<String> issuersOf(VerifiedToken token) {
    Issuer issuer = token.issuer();
    Stream<String> certified =
        token.token().proofs().stream()
            .flatMap(proof -> proof.chain().stream().limit(1))
            .limit(issuer instanceof Issuer.OfDid ? 0 : 1)
            .map(der -> "certificate " + Sha256.label(Sha256.of(der)) + " " + issuer);
    return Stream.concat(Stream.of(issuer.party()), certified).toList();
  }

  private Instant end() {
    return credentials.stream()
        .map(Conclusion::end)
        .reduce(
            verified == null ? Instant.MAX : verified.token().end(),
            BinaryOperator.minBy(Comparator.naturalOrder()));
  }

  private static <T> void addOnce(List<T> list, T item) {
    if (!list.contains(item)) {
      list.add(item);
    }
  }
}
