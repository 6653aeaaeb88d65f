package io.didstream.verifier.issuer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.did.Did;
import io.didstream.model.text.Sha256;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Evidence;
import io.didstream.verifier.problem.Refusal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The verification methods that one resolution gives a party, or the reason why it gives none.
 * {@link PackedKeys} must keep whatever the constructor takes.
 */
public final class IssuerKeys {
  private final Issuer issuer;
  private @Nullable Refusal refusal;
  private final Evidence.Document evidence;
  private final @Nullable Instant nextUpdate;
  private final Set<String> names;
  private final List<VerificationKey> methods;
  private final Map<String, VerificationKey> byLocalId = new HashMap<>();
  private final Map<String, List<VerificationKey>> byJwkKid = new HashMap<>();
  private final boolean hasRelationships;
  private final boolean hasOneKey;
  private final List<VerificationKey> conditions = new ArrayList<>();
  private final NavigableSet<Instant> changes = new TreeSet<>();
  private final Map<String, Long> states = new ConcurrentHashMap<>();

  /** With {@code hasOneKey}, any fragment means the one signing key, as for {@code did:key}. */
  public IssuerKeys(
      Issuer issuer,
      Evidence.Document evidence,
      @Nullable Instant nextUpdate,
      Set<String> names,
      List<VerificationKey> methods,
      boolean hasRelationships,
      boolean hasOneKey) {
    this.issuer = issuer;
    this.hasOneKey = hasOneKey;
    this.evidence = evidence;
    this.nextUpdate = nextUpdate;
    this.names = names;
    this.methods = List.copyOf(methods);
    this.hasRelationships = hasRelationships;
    if (nextUpdate != null) {
      changes.add(nextUpdate);
    }
    for (VerificationKey method : methods) {
      Instant end = method.end();
      if (end != null) {
        changes.add(end);
      }
      if (method.isCondition()) {
        conditions.add(method);
      }
      byLocalId.put(method.localId(), method);
      String kid = method.jwkKid();
      if (kid != null) {
        byJwkKid.computeIfAbsent(kid, any -> new ArrayList<>()).add(method);
      }
    }
  }

  public static IssuerKeys none(Issuer issuer, Evidence.Document evidence, Refusal refusal) {
    IssuerKeys keys = new IssuerKeys(issuer, evidence, null, Set.of(), List.of(), true, false);
    keys.refusal = refusal;
    return keys;
  }

  public Issuer issuer() {
    return issuer;
  }

  public @Nullable Refusal refusal() {
    return refusal;
  }

  public Evidence.Document evidence() {
    return evidence;
  }

  @Nullable Instant nextUpdate() {
    return nextUpdate;
  }

  Set<String> names() {
    return names;
  }

  boolean hasOneKey() {
    return hasOneKey;
  }

  /** Whether the resolver says that no later version had taken its place by this time. */
  public boolean wasInForceAt(Instant time) {
    return nextUpdate != null && nextUpdate.isAfter(time);
  }

  public List<VerificationKey> methods() {
    return methods;
  }

  /**
   * A number that changes with one method, or with any for the empty id; also when one ends.
   * Services do not count. It is not negative.
   */
  public long stateOf(String localId, Instant now) {
    VerificationKey method = byLocalId.get(localId);
    if (refusal != null || (method == null && !localId.isEmpty())) {
      return 0;
    }
    List<VerificationKey> counted = method == null || localId.isEmpty() ? methods : List.of(method);
    boolean succeeded = localId.isEmpty() && nextUpdate != null && !wasInForceAt(now);
    return counted.stream().filter(each -> each.hasEndedAt(now)).count()
        + (succeeded ? 1 : 0)
        + states.computeIfAbsent(
            localId,
            any -> {
              String text =
                  new TreeSet<>(names).toString()
                      + hasRelationships
                      + (localId.isEmpty() ? nextUpdate + "" + evidence.versionId() : "")
                      + counted.stream().map(VerificationKey::state).collect(Collectors.joining());
              return ByteBuffer.wrap(Sha256.of(text.getBytes(UTF_8))).getLong() >>> 2;
            });
  }

  /** When a method next ends, or the next version takes over; null if never. */
  public @Nullable Instant nextChangeAfter(Instant time) {
    return changes.higher(time);
  }

  public List<VerificationKey> conditions() {
    return Collections.unmodifiableList(conditions);
  }

  /**
   * Whether a reference is relative, or under one of its names. Beside a certificate any is, and an
   * HTTPS issuer may give a JWK any kid.
   */
  public boolean owns(String reference) {
    return !reference.startsWith("did:")
        || issuer instanceof Issuer.OfCertificate
        || (issuer instanceof Issuer.OfUrl && byJwkKid.containsKey(reference))
        || isNamed(KeyReferences.didPart(reference));
  }

  /** Whether the document has any of the five relationships, even an empty one. */
  public boolean hasRelationships() {
    return hasRelationships;
  }

  /** Whether this is its DID, or one that the resolver says is the same. */
  public boolean isNamed(String name) {
    return names.contains(name) || Did.comparable(name).equals(Did.comparable(issuer.toString()));
  }

  /** Bytes of the text that it keeps, which an untrusted document can make long. */
  public long textSize() {
    long characters =
        issuer.toString().length() + names.stream().mapToLong(name -> name.length() + 32L).sum();
    for (VerificationKey method : methods) {
      characters += method.textLength();
    }
    return 2 * characters;
  }

  /** A reference to one of its methods, without the issuer's name and without a version. */
  public String localPart(String reference) {
    if (reference.startsWith("did:")) {
      return KeyReferences.localPart(reference);
    }
    String name = issuer.toString();
    return KeyReferences.relative(
        reference.startsWith(name + "#") ? reference.substring(name.length()) : reference);
  }

  /** The methods that a reference names: null if it names the issuer as a whole. */
  public @Nullable List<VerificationKey> named(String reference) {
    if (hasOneKey) {
      return null;
    }
    if (issuer instanceof Issuer.OfUrl) {
      return namedUnderUrl(reference);
    }
    String local = localPart(reference);
    if (local.isEmpty() || local.equals("#")) {
      return null;
    }
    // In the AT Protocol, a labeler's tokens name its service where they mean its labelling key.
    VerificationKey method =
        byLocalId.getOrDefault(
            local, local.equals("#atproto_labeler") ? byLocalId.get("#atproto_label") : null);
    // A query that is no part of a method's id only tells a resolver how to find the document.
    if (method == null && local.startsWith("?")) {
      int hash = local.indexOf('#');
      return hash < 0 ? null : named(local.substring(hash));
    }
    return method != null ? List.of(method) : byJwkKid.getOrDefault(reference, List.of());
  }

  /** A JWK's kid is opaque, so it is matched as it stands before it is read as a reference. */
  private @Nullable List<VerificationKey> namedUnderUrl(String reference) {
    List<VerificationKey> byKid = byJwkKid.get(reference);
    if (byKid != null || reference.isEmpty() || reference.equals(issuer.toString())) {
      return byKid;
    }
    VerificationKey method = owns(reference) ? byLocalId.get(localPart(reference)) : null;
    return method == null ? List.of() : List.of(method);
  }

  /** An error about one of its methods; the predicate completes a sentence. */
  public Refusal refusalOf(VerificationKey method, ErrorCode code, String predicate) {
    return new Refusal(
            code,
            "The key " + method.label() + " of " + Text.clip(issuer.toString()) + " " + predicate)
        .with("method", method.id());
  }
}
