package io.didstream.verifier.issuer;

import static java.util.Objects.requireNonNull;

import io.didstream.model.did.Did;
import io.didstream.model.did.Relationship;
import io.didstream.model.verdict.Evidence;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.KeyType;
import io.didstream.verifier.keys.Octets;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The keys of an ordinary DID in about 130 bytes, where their objects take ten times that. Ordinary
 * is a document whose methods are all points on a curve, with no end. The bytes never leave the
 * process, so they have no version.
 */
final class PackedKeys {
  /** Keeps unpacking, which a token may cause, far cheaper than its signature. */
  private static final int MAX_SIZE = 1024;

  // How a text starts. Most are the DID with a fragment after it.
  private static final byte NULL = 0;
  private static final byte PLAIN = 1;
  private static final byte AFTER_DID = 2;

  private static final List<KeyType> TYPES = List.of(KeyType.values());
  private static final List<Algorithm> ALGORITHMS = List.of(Algorithm.values());
  private static final List<Relationship> RELATIONSHIPS = List.of(Relationship.values());

  private final String did;
  private final ByteBuffer buffer;

  private PackedKeys(String did, ByteBuffer buffer) {
    this.did = did;
    this.buffer = buffer;
  }

  /** Null unless {@link #unpack} would give all of it back, from this DID and hash. */
  static byte @Nullable [] pack(String did, @Nullable String hash, DocumentKeyCache.Parsed parsed) {
    IssuerKeys keys = parsed.keys();
    boolean ordinary =
        keys.issuer() instanceof Issuer.OfDid
            && keys.issuer().toString().equals(did)
            && keys.evidence().equals(new Evidence.Document(did, keys.evidence().versionId(), hash))
            && keys.refusal() == null
            && keys.nextUpdate() == null
            && keys.methods().stream().allMatch(PackedKeys::isOrdinary);
    if (!ordinary) {
      return null;
    }
    ByteBuffer buffer = ByteBuffer.allocate(MAX_SIZE);
    try {
      new PackedKeys(did, buffer).write(parsed);
    } catch (BufferOverflowException tooLarge) {
      return null;
    }
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  static DocumentKeyCache.Parsed unpack(String did, @Nullable String hash, byte[] packed) {
    return new PackedKeys(did, ByteBuffer.wrap(packed)).read(hash);
  }

  private static boolean isOrdinary(VerificationKey method) {
    return method.material() instanceof KeyMaterial.Point
        && !method.isCondition()
        && method.end() == null;
  }

  // A count or length that does not fit a short overflows the buffer, so none is ever cut.
  private void write(DocumentKeyCache.Parsed parsed) {
    IssuerKeys keys = parsed.keys();
    buffer.putInt(parsed.bytes());
    putText(keys.evidence().versionId());
    buffer.putShort((short) keys.names().size());
    keys.names().forEach(this::putText);
    buffer.putShort((short) keys.methods().size());
    keys.methods().forEach(this::putMethod);
    putFlag(keys.hasRelationships());
    putFlag(keys.hasOneKey());
  }

  private DocumentKeyCache.Parsed read(@Nullable String hash) {
    int bytes = buffer.getInt();
    Evidence.Document evidence = new Evidence.Document(did, text(), hash);
    Set<String> names = new HashSet<>(2);
    for (int left = buffer.getShort(); left > 0; left--) {
      names.add(requireNonNull(text()));
    }
    List<VerificationKey> methods = new ArrayList<>(1);
    for (int left = buffer.getShort(); left > 0; left--) {
      methods.add(method());
    }
    Issuer issuer = new Issuer.OfDid(requireNonNull(Did.parse(did)));
    return new DocumentKeyCache.Parsed(
        new IssuerKeys(issuer, evidence, null, names, methods, flag(), flag()), bytes);
  }

  private void putMethod(VerificationKey method) {
    KeyMaterial.Point point = (KeyMaterial.Point) method.material();
    buffer.put((byte) TYPES.indexOf(point.type()));
    putOctets(point.encoded());
    putFlag(method.isForEncryption());
    Algorithm algorithm = method.algorithm();
    buffer.put((byte) (algorithm == null ? -1 : ALGORITHMS.indexOf(algorithm)));
    for (Relationship relationship : RELATIONSHIPS) {
      putFlag(method.relationships().contains(relationship));
    }
    putText(method.base());
    putText(method.reference());
    putText(method.localId());
    putText(method.jwkKid());
    putFlag(method.isConditionMember());
    Octets validated = method.validatedPoint();
    putFlag(validated != null);
    if (validated != null) {
      boolean same = validated.equals(point.encoded());
      putFlag(same);
      if (!same) {
        putOctets(validated);
      }
    }
  }

  private VerificationKey method() {
    KeyMaterial.Point point = new KeyMaterial.Point(TYPES.get(buffer.get()), octets());
    boolean forEncryption = flag();
    int algorithm = buffer.get();
    Set<Relationship> relationships = EnumSet.noneOf(Relationship.class);
    for (Relationship relationship : RELATIONSHIPS) {
      if (flag()) {
        relationships.add(relationship);
      }
    }
    VerificationKey method =
        new VerificationKey(
            requireNonNull(text()),
            requireNonNull(text()),
            requireNonNull(text()),
            text(),
            new VerificationKey.Definition(
                point, null, forEncryption, algorithm < 0 ? null : ALGORITHMS.get(algorithm), null),
            relationships,
            flag());
    if (flag()) {
      method.restoreValidatedPoint(flag() ? point.encoded() : octets());
    }
    return method;
  }

  private void putFlag(boolean flag) {
    buffer.put((byte) (flag ? 1 : 0));
  }

  private boolean flag() {
    return buffer.get() != 0;
  }

  private void putOctets(Octets octets) {
    byte[] bytes = octets.toArray();
    buffer.putShort((short) bytes.length).put(bytes);
  }

  private Octets octets() {
    byte[] bytes = new byte[buffer.getShort()];
    buffer.get(bytes);
    return new Octets(bytes);
  }

  /** Not UTF-8, which would lose a lone surrogate: a negative byte stands before a whole char. */
  private void putText(@Nullable String text) {
    if (text == null) {
      buffer.put(NULL);
      return;
    }
    int start = text.startsWith(did) ? did.length() : 0;
    buffer.put(start > 0 ? AFTER_DID : PLAIN).putShort((short) (text.length() - start));
    for (int i = start; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c <= Byte.MAX_VALUE) {
        buffer.put((byte) c);
      } else {
        buffer.put((byte) -1).putChar(c);
      }
    }
  }

  private @Nullable String text() {
    byte start = buffer.get();
    if (start == NULL) {
      return null;
    }
    char[] rest = new char[buffer.getShort()];
    for (int i = 0; i < rest.length; i++) {
      byte next = buffer.get();
      rest[i] = next < 0 ? buffer.getChar() : (char) next;
    }
    return start == AFTER_DID ? did.concat(new String(rest)) : new String(rest);
  }
}
