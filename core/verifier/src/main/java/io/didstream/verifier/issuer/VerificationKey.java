package io.didstream.verifier.issuer;

import io.didstream.model.did.Condition;
import io.didstream.model.did.Relationship;
import io.didstream.model.text.Text;
import io.didstream.verifier.crypto.Crypto;
import io.didstream.verifier.crypto.PreparedKey;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.Octets;
import java.time.Instant;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A verification method of an issuer, with all that the document says about it. {@link PackedKeys}
 * must keep whatever the constructor takes.
 */
public final class VerificationKey {
  /** What a method's own definition says. Two definitions of one id must agree in all of it. */
  public record Definition(
      KeyMaterial material,
      @Nullable Condition condition,
      boolean forEncryption,
      @Nullable Algorithm algorithm,
      @Nullable Instant end) {}

  private final String base;
  private final String reference;
  private final String localId;
  private final @Nullable String jwkKid;
  private final Definition definition;
  private final Set<Relationship> relationships;
  private final boolean conditionMember;
  private volatile @Nullable PreparedKey prepared;

  /** The identity that an earlier copy of this method was prepared with. */
  private volatile @Nullable Octets restoredPoint;

  /** A relative {@code reference} stands under {@code base}, such as its document's id. */
  public VerificationKey(
      String base,
      String reference,
      String localId,
      @Nullable String jwkKid,
      Definition definition,
      Set<Relationship> relationships,
      boolean conditionMember) {
    this.base = base;
    this.reference = reference;
    this.localId = localId;
    this.jwkKid = jwkKid;
    this.definition = definition;
    this.relationships = relationships;
    this.conditionMember = conditionMember;
  }

  public VerificationKey withDefinition(Definition other) {
    return new VerificationKey(
        base, reference, localId, jwkKid, other, relationships, conditionMember);
  }

  /** Its absolute id. */
  public String id() {
    return reference.startsWith("did:") || reference.startsWith(base)
        ? reference
        : base + reference;
  }

  String base() {
    return base;
  }

  String reference() {
    return reference;
  }

  @Nullable Algorithm algorithm() {
    return definition.algorithm();
  }

  int textLength() {
    return reference.length()
        + localId.length()
        + (jwkKid == null ? 0 : jwkKid.length())
        + (definition.condition() == null
            ? 0
            : definition.condition().members().stream()
                .mapToInt(member -> 40 + member.reference().length())
                .sum());
  }

  /** Its id without the DID and without a version, such as {@code #key-1}. */
  public String localId() {
    return localId;
  }

  /** Its id, short enough for a message. */
  public String label() {
    return Text.clip(localId.isEmpty() ? id() : localId);
  }

  @Nullable String jwkKid() {
    return jwkKid;
  }

  /** Text that changes with anything that the document says about it. */
  String state() {
    return reference + jwkKid + new TreeSet<>(relationships) + conditionMember + definition;
  }

  public KeyMaterial material() {
    return definition.material();
  }

  /** Whether its key fits the algorithm, and its JWK names no other. */
  public boolean suits(Algorithm algorithm) {
    Algorithm only = definition.algorithm();
    return material().suits(algorithm) && (only == null || only.isSameAs(algorithm));
  }

  public boolean isCondition() {
    return condition() != null;
  }

  public @Nullable Condition condition() {
    return definition.condition();
  }

  public boolean isForEncryption() {
    return definition.forEncryption();
  }

  @Nullable Instant end() {
    return definition.end();
  }

  /** Whether it is revoked or has expired by this time. */
  public boolean hasEndedAt(Instant time) {
    Instant end = definition.end();
    return end != null && !end.isAfter(time);
  }

  public Set<Relationship> relationships() {
    return relationships;
  }

  public boolean isConditionMember() {
    return conditionMember;
  }

  /** Prepared at first use, since a document may have many keys that never sign. */
  public PreparedKey prepared(Crypto crypto) {
    PreparedKey key = prepared;
    if (key == null) {
      Octets validated = restoredPoint;
      key =
          validated != null && material() instanceof KeyMaterial.Point point
              ? crypto.prepareAgain(point.type(), validated)
              : crypto.prepare(material());
      prepared = key;
    }
    return key;
  }

  /** Its point's {@link PreparedKey#identity}; null if it is degenerate, or was never prepared. */
  @Nullable Octets validatedPoint() {
    PreparedKey key = prepared;
    if (key == null) {
      return restoredPoint;
    }
    return key.equals(PreparedKey.DEGENERATE) ? null : key.identity();
  }

  /** Takes only the {@link #validatedPoint} of a method with the same material. */
  void restoreValidatedPoint(Octets validated) {
    restoredPoint = validated;
  }
}
