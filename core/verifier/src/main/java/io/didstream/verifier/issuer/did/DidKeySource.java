package io.didstream.verifier.issuer.did;

import io.didstream.model.did.Did;
import io.didstream.model.did.DidUrl;
import io.didstream.model.did.Lookup;
import io.didstream.model.did.ResolutionKey;
import io.didstream.model.did.Version;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Problem;
import io.didstream.verifier.issuer.DocumentKeyCache;
import io.didstream.verifier.issuer.FoundKeys;
import io.didstream.verifier.issuer.Issuer;
import io.didstream.verifier.issuer.IssuerClaim;
import io.didstream.verifier.issuer.IssuerContext;
import io.didstream.verifier.issuer.IssuerKeySource;
import io.didstream.verifier.issuer.IssuerKeys;
import io.didstream.verifier.issuer.StoredKeys;
import io.didstream.verifier.issuer.did.methods.ComputedMethods;
import io.didstream.verifier.lookup.Entry;
import io.didstream.verifier.lookup.EntryReader;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Evaluation;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.token.Token;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds a DID's keys: in the DID itself, or in its stored resolution. */
public final class DidKeySource implements IssuerKeySource {
  private final Limits limits;
  private final DocumentKeyCache cache;
  private final DocumentKeysReader documents;

  public DidKeySource(Limits limits, DocumentKeyCache cache) {
    this.limits = limits;
    this.cache = cache;
    documents = new DocumentKeysReader(limits);
  }

  /** It takes every token, so it stands last among the sources. */
  @Override
  public IssuerClaim identify(Token token, IssuerContext context) throws Refusal {
    return new DidIssuerReader(token, limits).read();
  }

  @Override
  public FoundKeys keysOf(IssuerClaim claim, EntryReader reader) throws Refusal {
    if (!(claim.signer() instanceof Issuer.OfDid signer)) {
      throw new IllegalArgumentException("The claim is from another source");
    }
    Did did = signer.did();
    FoundKeys found = keysOf(did, claim.version(), reader);
    Evaluation evaluation = reader.evaluation();
    // For a watch, a pinned version that is in doubt must not hide that the key has left the
    // current one.
    return found.versions().isEmpty()
            && evaluation.again()
            && evaluation.at().equals(evaluation.now())
        ? new FoundKeys(keysOf(did, null, reader).versions(), found.findings())
        : found;
  }

  /** The keys of the DID in a DID URL, in the version that it pins. */
  public FoundKeys keysOf(DidUrl url, EntryReader reader) throws Refusal {
    return keysOf(url.did(), url.versions().stream().findAny().orElse(null), reader);
  }

  /** It throws only past the limit of lookups. */
  public FoundKeys keysOf(Did did, @Nullable Version version, EntryReader reader) throws Refusal {
    List<IssuerKeys> found = new ArrayList<>(2);
    Findings missing = Findings.NONE;
    Instant at = reader.evaluation().at();
    boolean computed = ComputedMethods.covers(did);
    ResolutionKey currentKey = new ResolutionKey(did, null);
    IssuerKeys current = computed ? computed(did) : stored(currentKey, reader);
    if (current == null) {
      missing = missing(currentKey, reader);
    } else {
      found.add(current);
    }
    if (!computed
        && version != null
        && (current == null
            || (current.refusal() == null && !version.hasId(current.evidence().versionId())))) {
      ResolutionKey pinnedKey = new ResolutionKey(did, version);
      IssuerKeys pinned = stored(pinnedKey, reader);
      if (pinned == null) {
        missing = missing.and(missing(pinnedKey, reader));
      } else {
        found.add(0, pinned);
      }
    }
    found.forEach(keys -> reader.used(keys.evidence(), keys.nextChangeAfter(at)));
    for (IssuerKeys keys : found) {
      Refusal refusal = keys.refusal();
      if (refusal != null) {
        return FoundKeys.none(refusal);
      }
    }
    return missing instanceof Findings.None
        ? new FoundKeys(found.get(0).wasInForceAt(at) ? found.subList(0, 1) : found, missing)
        : FoundKeys.none(missing);
  }

  private static Findings missing(ResolutionKey key, EntryReader reader) {
    return new Findings.Missing(
        Lookup.missing(key, reader.evaluation().now()),
        Problem.of(
                ErrorCode.DID_UNRESOLVED,
                "No DID document was supplied for " + Text.clip(key.toString()))
            .with("did", key.toString()));
  }

  private @Nullable IssuerKeys stored(ResolutionKey key, EntryReader reader) throws Refusal {
    Entry entry = reader.resolution(key);
    return entry == null
        ? null
        : StoredKeys.use(key.toString(), entry, parsed(key.did(), entry), reader);
  }

  public IssuerKeys keysIn(Did did, Entry entry) {
    return parsed(did, entry).keys();
  }

  private DocumentKeyCache.Parsed parsed(Did did, Entry entry) {
    return cache.of(did.toString(), entry, loaded -> documents.read(did, loaded));
  }

  private IssuerKeys computed(Did did) {
    return ComputedMethods.hasOneKey(did)
        ? cache.ofRepeated(did.toString(), () -> documents.computed(did))
        : cache.of(did.toString(), () -> documents.computed(did));
  }
}
