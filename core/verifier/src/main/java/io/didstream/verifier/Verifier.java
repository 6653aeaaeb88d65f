package io.didstream.verifier;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.didstream.jwe.JweDecrypter;
import io.didstream.model.did.Lookup;
import io.didstream.model.did.ResolutionKey;
import io.didstream.model.text.Internal;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.WarningCode;
import io.didstream.verifier.crypto.Crypto;
import io.didstream.verifier.engine.Conclusion;
import io.didstream.verifier.engine.Job;
import io.didstream.verifier.engine.TokenDecoder;
import io.didstream.verifier.engine.TokenVerification;
import io.didstream.verifier.engine.Units;
import io.didstream.verifier.format.dataintegrity.Contexts;
import io.didstream.verifier.issuer.IssuerKeys;
import io.didstream.verifier.lookup.Entry;
import io.didstream.verifier.lookup.EntryReader;
import io.didstream.verifier.lookup.Refreshes;
import io.didstream.verifier.lookup.Watch;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Budget;
import io.didstream.verifier.request.Evaluation;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.request.Options;
import io.didstream.verifier.request.Rules;
import io.didstream.verifier.status.StatusListCache;
import io.didstream.verifier.x509.Anchors;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Verifies tokens against what is known. It has no network and no clock, caches no verdict, and is
 * safe for use by many threads.
 */
public final class Verifier {
  private final VerifierSettings settings;
  private final Rules rules;
  private final Crypto crypto;
  private final Units units;

  /** A verifier with its own cache of documents and keys. */
  public Verifier(VerifierSettings settings) {
    this.settings = settings;
    rules = settings.rules();
    crypto = settings.newCrypto();
    units = settings.newUnits(crypto);
  }

  /**
   * Verifies one token. No token or document makes this throw; an exception from {@code known}
   * passes through.
   */
  public Outcome verify(Request request, Knowledge known, Instant now) {
    return verifyForCaller(request, Set.of(), known, now, now);
  }

  /**
   * Verifies a token for a caller that lets it wait, but remembers nothing of it afterwards.
   *
   * @param forbidden the headers of the options that this caller may not set
   */
  @Internal
  public Outcome verifyForCaller(
      Request request, Set<String> forbidden, Knowledge known, Instant now, Instant arrivedAt) {
    Job job = withoutSingleUse(jobOf(request));
    if (job.options().watch() != null) {
      job =
          job.with(
              Findings.warning(
                  WarningCode.NOT_WATCHED,
                  "Only the pipeline watches a verdict; this one will never be" + " retracted"));
    }
    job = job.with(RequestReader.checkAllowed(request.headers(), forbidden));
    return verify(job, rules, known, now, arrivedAt, null);
  }

  /**
   * Verifies a token for a caller that lets it wait and keeps its watch. It waits for no refresh of
   * what was fetched after it arrived.
   */
  @Internal
  public Outcome verify(Request request, Knowledge known, Instant now, Instant arrivedAt) {
    return verify(withoutSingleUse(jobOf(request)), rules, known, now, arrivedAt, null);
  }

  /** The same for a caller that lets a valid verdict stand only after {@link Outcome#spending}. */
  @Internal
  public Outcome verifyToSpend(Request request, Knowledge known, Instant now, Instant arrivedAt) {
    return verify(jobOf(request), rules, known, now, arrivedAt, null);
  }

  /** The unverified {@code jti} of a token that is for single use; null for any other. */
  @Internal
  public @Nullable String jtiToSpend(Request request, Knowledge known, Instant now) {
    Job job = jobOf(request);
    if (!job.options().once() || job.findings().hasErrors()) {
      return null;
    }
    Evaluation evaluation =
        new Evaluation(rules, new Budget(rules.limits()), now, now, false, false);
    return TokenVerification.claimedJti(
        units,
        job,
        new EntryReader(new KnowledgeStore(known), new Refreshes(now, now), evaluation, false));
  }

  private Job jobOf(Request request) {
    return RequestReader.read(
        request, settings.defaultOptions(), settings.trustPolicy(), rules.limits(), false);
  }

  private static Job withoutSingleUse(Job job) {
    return !job.options().once()
        ? job
        : job.with(
            new Refusal(
                ErrorCode.UNSUPPORTED,
                "Single use is asked for, which only a stream with single-use=true can check"));
  }

  /**
   * Verifies a watched token, which was valid once. A doubt about one part of it hides no fault of
   * another.
   *
   * @param kept the options of its {@link Watch}; null for one that was stored without them
   * @param dependencies those of its watch
   */
  @Internal
  public Outcome verifyAgain(
      Request request,
      @Nullable Map<String, String> kept,
      List<Watch.Dependency> dependencies,
      Knowledge known,
      Instant now) {
    Anchors anchors = null;
    Options defaults = kept == null ? settings.defaultOptions() : Options.NONE;
    for (Map.Entry<String, String> option :
        requireNonNullElse(kept, Map.<String, String>of()).entrySet()) {
      if (option.getKey().equals(Watch.ANCHORS)) {
        anchors = Anchors.ofText(option.getValue());
      } else {
        defaults = defaults.with(option.getKey(), option.getValue());
      }
    }
    return verify(
        RequestReader.read(request, defaults, settings.trustPolicy(), rules.limits(), true),
        rules.withAnchors(anchors),
        known,
        now,
        now,
        dependencies);
  }

  /** What is in a token, as {@code didstream decode} prints it. Nothing in it is verified. */
  @Internal
  public JsonNode decode(byte[] value) {
    return decode(new Request(value, List.of(), null));
  }

  /** The same for the token in a record. */
  @Internal
  public JsonNode decode(Request request) {
    return new TokenDecoder(units, rules.limits()).decode(request.carried(rules.limits()));
  }

  /**
   * Whether a value with these headers is read as a response, since they or a default have a query.
   */
  @Internal
  public boolean expectsResponse(List<Request.Header> headers) {
    return optionsFor(headers).query() != null;
  }

  /**
   * The options in force for a token with these headers: theirs, its profile's and the defaults.
   */
  @Internal
  public Options optionsFor(List<Request.Header> headers) {
    return jobOf(new Request(new byte[0], headers, null)).options();
  }

  /** {@code watched} is null unless the token is verified again for its watch. */
  private Outcome verify(
      Job job,
      Rules rules,
      Knowledge known,
      Instant now,
      Instant arrivedAt,
      @Nullable List<Watch.Dependency> watched) {
    boolean again = watched != null;
    Evaluation evaluation =
        new Evaluation(
            rules,
            new Budget(rules.limits()),
            now,
            requireNonNullElse(job.options().at(), now),
            again,
            false);
    Refreshes refreshes = new Refreshes(now, arrivedAt);
    try {
      Conclusion conclusion =
          TokenVerification.of(
              units,
              job,
              new EntryReader(
                      new KnowledgeStore(known),
                      refreshes,
                      evaluation,
                      job.options().watch() != null)
                  .resuming(requireNonNullElse(watched, List.of())));
      Verdict verdict =
          conclusion.verdict(job.profile() == null || again ? null : job.options().profile());
      List<Lookup> awaited = refreshes.awaited(verdict.errors());
      awaited.addAll(0, conclusion.missing());
      return new Outcome(
          verdict,
          awaited,
          refreshes.due(),
          conclusion.watch(),
          conclusion.unavailable(),
          again ? null : conclusion.spending());
    } catch (Entry.StoreFailure failure) {
      throw (RuntimeException) requireNonNull(failure.getCause());
    }
  }

  private record KnowledgeStore(Knowledge known) implements Entry.Store {
    @Override
    public @Nullable Entry resolution(ResolutionKey key) {
      ResolutionRecord record = known.resolution(key);
      return record == null ? null : entryOf(record);
    }

    @Override
    public @Nullable Entry issuerKeys(String url) {
      ResolutionRecord record = known.issuerKeys(url);
      return record == null ? null : entryOf(record);
    }

    @Override
    public @Nullable Entry statusList(String url) {
      ResolutionRecord record = known.statusList(url);
      return record == null ? null : entryOf(record);
    }

    @Override
    public @Nullable Entry crl(String url) {
      ResolutionRecord record = known.crl(url);
      return record == null ? null : entryOf(record);
    }
  }

  private static Entry entryOf(ResolutionRecord record) {
    return new Entry(record.hash(), record::value, record.freshness());
  }

  /** The present {@link Watch.Dependency#state} of a part of a document. */
  @Internal
  public long stateOf(String target, String part, ResolutionRecord document, Instant now) {
    try {
      return keysIn(target, document).stateOf(part, now);
    } catch (RuntimeException | StackOverflowError fault) {
      // As for a document that cannot be used. Thrown, it would stop the stream at every start.
      return 0;
    }
  }

  /** The keys that a record of the resolutions topic gives the DID or URL under which it stands. */
  private IssuerKeys keysIn(String target, ResolutionRecord record) {
    ResolutionKey key = ResolutionKey.parse(target);
    return key == null
        ? units.urls.keysIn(target, entryOf(record))
        : units.dids.keysIn(key.did(), entryOf(record));
  }

  /**
   * Finds the first index in a range of a status list whose status is not 0, or that a CRL lists;
   * or -1. The list is not verified.
   */
  @Internal
  public LongBinaryOperator flaggedIn(ResolutionRecord statusList) {
    Entry entry = entryOf(statusList);
    LongBinaryOperator inCrl = units.certificates.listedIn(entry, rules.limits());
    return inCrl != null ? inCrl : units.lists.flaggedIn(entry, Units.STATUS_MECHANISMS);
  }

  /** Whether these unverified claims are those of a status list of a known kind. */
  @Internal
  public static boolean isStatusList(JsonNode claims) {
    return Units.isStatusList(claims);
  }

  /** What a status list's signature would cover, or a missing node if it cannot be read. */
  @Internal
  public static JsonNode unverifiedClaimsOfList(byte[] served) {
    Limits limits =
        VerifierSettings.defaults()
            .withLimit(Limit.STATUS_LIST_SIZE, Limit.STATUS_LIST_SIZE.maximum())
            .limits();
    try {
      return StatusListCache.parse(
              served, Units.listFormats(Units.formats(JweDecrypter.NONE, Contexts.SHIPPED)), limits)
          .claims();
    } catch (Refusal unreadable) {
      return MissingNode.getInstance();
    }
  }

  /** Names the signature libraries in use, and loads them. It also says if tables are on. */
  public String signatureLibraries() {
    return crypto.describe();
  }
}
