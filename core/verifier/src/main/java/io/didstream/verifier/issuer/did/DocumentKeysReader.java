package io.didstream.verifier.issuer.did;

import io.didstream.model.did.Did;
import io.didstream.model.did.DidDocument;
import io.didstream.model.did.Resolution;
import io.didstream.model.did.ResolutionError;
import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Evidence;
import io.didstream.verifier.issuer.Issuer;
import io.didstream.verifier.issuer.IssuerKeys;
import io.didstream.verifier.issuer.MethodReader;
import io.didstream.verifier.issuer.RsaBounds;
import io.didstream.verifier.issuer.StoredKeys;
import io.didstream.verifier.issuer.VerificationKey;
import io.didstream.verifier.issuer.did.methods.ComputedMethods;
import io.didstream.verifier.issuer.did.methods.EmbeddedKey;
import io.didstream.verifier.keys.KeyReader;
import io.didstream.verifier.lookup.Entry;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Limits;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a resolution into the keys that it gives its DID. */
public final class DocumentKeysReader {

  private final Limits limits;

  public DocumentKeysReader(Limits limits) {
    this.limits = limits;
  }

  IssuerKeys read(Did did, Entry entry) {
    try {
      return read(
          did, StoredKeys.parse(did.toString(), entry, limits, Resolution::parse), entry.hash());
    } catch (Refusal refusal) {
      return IssuerKeys.none(
          new Issuer.OfDid(did),
          new Evidence.Document(did.toString(), null, entry.hash()),
          refusal);
    }
  }

  /**
   * The keys of a DID that holds them. Where it spells out one key, no document is built, and the
   * X25519 key that its document would derive is left out, since that can never sign.
   */
  IssuerKeys computed(Did did) {
    EmbeddedKey key = ComputedMethods.keyOf(did);
    String name = did.toString();
    if (key == null
        || name.length() + 1 + key.fragment().length() > limits.of(Bound.DID_URL_SIZE)) {
      return read(did, ComputedMethods.resolve(did), null);
    }
    String localId = "#" + key.fragment();
    VerificationKey method =
        new VerificationKey(
            name,
            name + localId,
            localId,
            Json.text(key.jwk(), "kid"),
            new VerificationKey.Definition(
                RsaBounds.apply(key.material(), limits),
                null,
                KeyReader.isForEncryption(key.jwk()),
                KeyReader.algorithmOf(key.jwk()),
                null),
            key.relationships(),
            false);
    return new IssuerKeys(
        new Issuer.OfDid(did),
        new Evidence.Document(name, null, null),
        null,
        Set.of(name),
        List.of(method),
        !key.relationships().isEmpty(),
        true);
  }

  public IssuerKeys read(Did did, Resolution resolution, @Nullable String hash) {
    String versionId = resolution.versionId();
    Evidence.Document evidence =
        new Evidence.Document(
            did.toString(),
            versionId == null || versionId.length() <= 512 ? versionId : Text.clip(versionId),
            hash);
    String subject = Text.clip(did.toString());
    ResolutionError error = resolution.error();
    if (error != null) {
      return IssuerKeys.none(
          new Issuer.OfDid(did),
          evidence,
          StoredKeys.refusal(error, resolution.errorMessage(), subject, hash == null));
    }
    DidDocument document = resolution.document();
    Set<String> names = resolution.namesOf(did);
    if (document == null
        || !names.contains(document.id().toString())
        || document.id().toString().length() > limits.of(Bound.DID_URL_SIZE)) {
      String found =
          document == null
              ? "no document with a DID for its id"
              : "the document of " + Text.clip(document.id().toString());
      return IssuerKeys.none(
          new Issuer.OfDid(did),
          evidence,
          new Refusal(
              ErrorCode.INVALID_DID_DOCUMENT, "The resolution of " + subject + " holds " + found));
    }
    return new IssuerKeys(
        new Issuer.OfDid(did),
        evidence,
        resolution.nextUpdate(),
        names,
        new MethodReader(limits).methods(document.id().toString(), document, names),
        !document.relationships().isEmpty(),
        ComputedMethods.hasOneKey(did));
  }
}
