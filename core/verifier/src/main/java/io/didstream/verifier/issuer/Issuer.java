package io.didstream.verifier.issuer;

import io.didstream.model.did.Did;
import io.didstream.model.text.Text;
import io.didstream.verifier.x509.CertificationPath;
import java.util.List;
import java.util.Objects;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/**
 * The party that a verdict names. Its text is its name there. Two parties can have one name, so
 * compare issuers, and not their names.
 */
public sealed interface Issuer {
  /** Whether a status list from this signer counts for its tokens, given its status issuers. */
  default boolean takesListsOf(Issuer signer, List<Issuer> others) {
    return equals(signer) || others.contains(signer);
  }

  /** Where its keys stand, for a message. */
  default String keysAt() {
    return "the document of " + Text.clip(toString());
  }

  /** A text that two issuers share exactly if they are one party. */
  default String party() {
    return toString();
  }

  /** Equal to any other spelling of the same party. */
  record OfDid(Did did) implements Issuer {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof OfDid issuer && did.isSameParty(issuer.did);
    }

    @Override
    public int hashCode() {
      return party().hashCode();
    }

    @Override
    public String party() {
      return Did.comparable(did.toString());
    }

    @Override
    public String toString() {
      return did.toString();
    }
  }

  /** One that publishes its keys under an HTTPS URL. */
  record OfUrl(String url) implements Issuer {
    /** For a token that is refused because no such issuer counts. */
    public static final String ADVICE =
        "To take an issuer that is an HTTPS URL, list its host in https-issuers, or give a trust"
            + " rule its url";

    @Override
    public String toString() {
      return url;
    }
  }

  /** A status issuer: whoever has a certificate with this subject under the token's own anchor. */
  record OfSubject(X500Principal subject) implements Issuer {
    @Override
    public String toString() {
      return subject.getName();
    }
  }

  /**
   * The holder of a certificate. Two anchors can vouch for one name, so the anchor is part of it.
   *
   * @param keys the certificate's one key
   * @param unbound whether the token claims another name, which the certificate does not bear out
   */
  record OfCertificate(
      String name, CertificationPath path, List<VerificationKey> keys, boolean unbound)
      implements Issuer {
    @Override
    public boolean takesListsOf(Issuer signer, List<Issuer> others) {
      return signer instanceof OfCertificate other
          ? path.anchor().equals(other.path.anchor())
              && (name.equals(other.name)
                  || path.hasCaOf(other.path)
                  || others.contains(new OfUrl(other.name))
                  || others.contains(new OfSubject(other.path.signer().subject())))
          : others.contains(signer);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof OfCertificate that
          && name.equals(that.name)
          && path.anchor().equals(that.path.anchor());
    }

    @Override
    public int hashCode() {
      return Objects.hash(name, path.anchor());
    }

    @Override
    public String party() {
      return "anchor " + path.anchor().fingerprint() + " " + name;
    }

    @Override
    public String keysAt() {
      return "the certificate of " + Text.clip(name);
    }

    @Override
    public String toString() {
      return name;
    }
  }
}
