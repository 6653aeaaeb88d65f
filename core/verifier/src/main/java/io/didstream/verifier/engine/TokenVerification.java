package io.didstream.verifier.engine;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.Lookup;
import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.verifier.carrier.Carried;
import io.didstream.verifier.issuer.Issuer;
import io.didstream.verifier.issuer.IssuerClaim;
import io.didstream.verifier.issuer.IssuerContext;
import io.didstream.verifier.issuer.IssuerKeySource;
import io.didstream.verifier.issuer.IssuerPattern;
import io.didstream.verifier.issuer.https.HttpsKeySource;
import io.didstream.verifier.lookup.Entry;
import io.didstream.verifier.lookup.EntryReader;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.proof.ProofVerifier;
import io.didstream.verifier.proof.VerifiedToken;
import io.didstream.verifier.proof.signatures.KeyPurpose;
import io.didstream.verifier.request.Evaluation;
import io.didstream.verifier.request.Options;
import io.didstream.verifier.status.ListProofVerifier;
import io.didstream.verifier.status.StatusMechanism;
import io.didstream.verifier.token.Bundle;
import io.didstream.verifier.token.Held;
import io.didstream.verifier.token.Token;
import io.didstream.verifier.token.TokenReader;
import io.didstream.verifier.trust.CredentialQuery;
import io.didstream.verifier.trust.Profile;
import io.didstream.verifier.validation.Contents;
import io.didstream.verifier.validation.Context;
import io.didstream.verifier.validation.Validator;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes one token through the stages. */
public final class TokenVerification {
  private final Units units;
  private final Job job;
  private final Context.Role role;
  private final @Nullable VerifiedToken presentation;
  private final List<Conclusion> credentials = new ArrayList<>(0);
  private EntryReader reader;
  private Findings found;
  private @Nullable CredentialQuery asked;
  private @Nullable Contents contents;

  /** The token, once it has come through every stage. */
  private @Nullable Token completed;

  private TokenVerification(
      Units units,
      Job job,
      Context.Role role,
      @Nullable VerifiedToken presentation,
      EntryReader reader) {
    this.units = units;
    this.job = job;
    this.role = role;
    this.presentation = presentation;
    this.reader = reader;
    found = job.findings();
  }

  /** No token or document makes this throw; an {@link Entry.StoreFailure} passes through. */
  public static Conclusion of(Units units, Job job, EntryReader reader) {
    return new TokenVerification(units, job, Context.Role.SENT, null, reader).run();
  }

  /** The {@code jti} that a token claims, before anything is checked. */
  public static @Nullable String claimedJti(Units units, Job job, EntryReader reader) {
    try {
      Token token = new TokenVerification(units, job, Context.Role.SENT, null, reader).read();
      return Json.text(token.content().fixed(), "jti");
    } catch (Refusal | RuntimeException | StackOverflowError unreadable) {
      // Verifying it meets the same fault, and reports it.
      return null;
    }
  }

  private void stages() throws Refusal {
    String id = job.answers();
    if (id != null) {
      asked = requireNonNull(job.request()).askedUnder(id);
    }
    Token token = read();
    if (job.findings().hasErrors()) {
      return;
    }
    add(new Findings.ReadAs(token.format(), token.kind()));
    Context context = context(token, presentation);
    Bundle unsigned = token.bundle();
    List<Contents> all =
        unsigned == null ? verifySigned(token, context) : verifyBundle(token, unsigned, context);
    // While anything is in doubt, so is whether a query or a requirement is met.
    if (role == Context.Role.SENT
        && !found.hasErrors()
        && credentials.stream().allMatch(Conclusion::isValid)) {
      validate(units.finalValidators, all, context);
    }
    completed = token;
  }

  private List<Contents> verifySigned(Token token, Context context) throws Refusal {
    VerifiedToken proven = prove(token, context, null, List.of());
    if (proven != null) {
      validate(units.verifiedValidators, proven, context);
    }
    List<JsonNode> entries = token.isPresentation() ? token.all("verifiableCredential") : List.of();
    reader.evaluation().budget().spendCredentials(entries.size());
    List<VerifiedToken> presented = new ArrayList<>(entries.size());
    // For a watch they are verified even if the holder is in doubt, so that no revocation is
    // hidden.
    for (JsonNode entry :
        proven == null && !reader.evaluation().again() ? List.<JsonNode>of() : entries) {
      Contents credential = verifyHeld(new Held(entry, null), Context.Role.PRESENTED, proven);
      if (credential != null) {
        presented.add(credential.signed());
      }
    }
    contents = proven == null ? null : new Contents(proven, presented, asked);
    return contents == null ? List.of() : List.of(contents);
  }

  /** Nobody signs a bundle, so each token in it must stand on its own proofs. */
  private List<Contents> verifyBundle(Token token, Bundle bundle, Context context) throws Refusal {
    validate(units.bundleValidators, token, context);
    List<Contents> answers = new ArrayList<>();
    for (Held held : bundle.held()) {
      Contents answer = verifyHeld(held, Context.Role.ANSWER, null);
      if (answer != null) {
        answers.add(answer);
      }
    }
    return answers;
  }

  /** Takes a token inside this one through every stage, on this one's budget. */
  private @Nullable Contents verifyHeld(
      Held held, Context.Role as, @Nullable VerifiedToken holder) {
    TokenVerification inner =
        new TokenVerification(
            units, job.of(held), as, holder, reader.fork(reader.evaluation(), true));
    inner.asked = asked;
    credentials.add(inner.run());
    reader.join(inner.reader);
    return inner.contents;
  }

  private Token read() throws Refusal {
    Profile profile = job.profile();
    Evaluation evaluation = reader.evaluation();
    Token token =
        new TokenReader(
                job.carried().formats(units.formats),
                evaluation.limits(),
                evaluation.budget(),
                role != Context.Role.SENT,
                false,
                job.options(),
                HttpsKeySource.isOn(evaluation, profile == null ? null : profile.patterns()))
            .read(job.value());
    reader = token.encryption() != null ? reader.fork(evaluation.decrypted(), true) : reader;
    add(token.findings());
    return token;
  }

  /** Validates what needs no key, finds the issuer and its keys, and checks the signatures. */
  private @Nullable VerifiedToken prove(
      Token token, Context context, @Nullable Issuer required, List<Issuer> statusIssuers)
      throws Refusal {
    validate(units.tokenValidators, token, context);
    Profile profile = job.profile();
    IssuerContext known =
        new IssuerContext(
            profile == null ? null : patternsOf(profile),
            required,
            claim -> isTrusted(claim, context),
            reader.evaluation());
    for (IssuerKeySource source : units.keySources) {
      IssuerClaim claim = identify(source, token, known);
      if (claim == null) {
        continue;
      }
      // Compare issuers first, so that a forged status list cannot trigger a lookup.
      if (required != null && !required.takesListsOf(claim.issuer(), statusIssuers)) {
        throw StatusMechanism.unavailable(
            "it is not signed by the token's issuer, but names "
                + Text.clip(claim.issuer().toString())
                + "; if that may speak for the token, list it under statusIssuers in the trust"
                + " policy");
      }
      add(new Findings.ClaimedIssuer(claim.issuer().toString()).and(Findings.passed(Check.ISSUER)));
      validate(units.issuerValidators, claim, context);
      ProofVerifier.Result proof = units.proofs.prove(claim, source, context.purpose(), reader);
      add(reader.warnings().and(proof.findings()));
      if (proof.verified() == null && !found.hasErrors()) {
        break;
      }
      return proof.verified();
    }
    throw new Refusal(ErrorCode.INTERNAL_ERROR, "No signature was checked; please report it");
  }

  /**
   * A rule must not move a watched token to another source of keys. So a watch keeps only the rules
   * for the URLs whose keys it follows; its anchors it has stored.
   */
  private List<IssuerPattern> patternsOf(Profile profile) {
    return !reader.evaluation().again()
        ? profile.patterns()
        : profile.patterns().stream()
            .filter(
                pattern ->
                    pattern instanceof IssuerPattern.Url rule
                        && reader.keptParts(Lookup.HTTPS_ISSUER, rule.url()).findAny().isPresent())
            .toList();
  }

  /** A refusal for want of an issuer also says what would let another source take the token. */
  private @Nullable IssuerClaim identify(IssuerKeySource source, Token token, IssuerContext known)
      throws Refusal {
    try {
      return source.identify(token, known);
    } catch (Refusal refusal) {
      Refusal advised = refusal;
      if (refusal.code() == ErrorCode.INVALID_ISSUER && known.listOf() == null) {
        for (IssuerKeySource earlier :
            units.keySources.subList(0, units.keySources.indexOf(source))) {
          String advice = earlier.adviceOn(token);
          advised = advice == null ? advised : advised.advising(advice);
        }
      }
      throw advised;
    }
  }

  private boolean isTrusted(IssuerClaim claim, Context context) {
    try {
      for (Validator<IssuerClaim> validator : units.issuerValidators) {
        if (validator.validate(claim, context).hasErrors()) {
          return false;
        }
      }
      return true;
    } catch (Refusal refusal) {
      return false;
    }
  }

  /** A status list goes only as far as its proof: its own status is not followed. */
  static ListProofVerifier.Result ofStatusList(
      Units units, Token list, Issuer issuer, List<Issuer> statusIssuers, EntryReader reader)
      throws Refusal {
    if (list.capability() != null) {
      throw StatusMechanism.unavailable("it is signed under a capability");
    }
    TokenVerification verification =
        new TokenVerification(
            units,
            new Job(
                new Carried.Whole(new byte[0]),
                null,
                Options.NONE,
                null,
                null,
                null,
                Findings.NONE),
            Context.Role.STATUS_LIST,
            null,
            reader);
    VerifiedToken proven =
        verification.prove(list, verification.context(list, null), issuer, statusIssuers);
    return new ListProofVerifier.Result(
        proven == null ? null : proven.issuer(), verification.found);
  }

  private Conclusion run() {
    try {
      stages();
    } catch (Refusal refusal) {
      add((reader.evaluation().confidential() ? refusal : refusal.naming()).withEarlier());
    } catch (Entry.StoreFailure failure) {
      throw failure;
    } catch (RuntimeException | StackOverflowError fault) {
      add(Conclusion.internalError(fault));
    }
    return new Conclusion(
        job,
        found.and(reader.warnings()),
        completed == null || contents == null ? null : contents.signed(),
        completed == null ? null : completed.bundle(),
        credentials,
        asked != null && asked.needsHolderBinding(),
        reader);
  }

  private Context context(Token token, @Nullable VerifiedToken presenting) {
    KeyPurpose purpose =
        role == Context.Role.STATUS_LIST
            ? KeyPurpose.OF_A_STATUS_LIST
            : KeyPurpose.of(token, role.isOutermostSigned() ? job.options().purpose() : null);
    return new Context(
        role,
        job.options(),
        job.profile(),
        purpose,
        presenting,
        job.request(),
        asked,
        reader.evaluation());
  }

  private <T> void validate(List<Validator<T>> validators, T token, Context context)
      throws Refusal {
    for (Validator<T> validator : validators) {
      add(validator.validate(token, context));
    }
  }

  private void add(Findings more) {
    found = found.and(more);
  }
}
