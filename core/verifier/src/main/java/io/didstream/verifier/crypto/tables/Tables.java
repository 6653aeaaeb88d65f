package io.didstream.verifier.crypto.tables;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.didstream.verifier.keys.KeyType;
import io.didstream.verifier.keys.Sightings;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds precomputed tables for hot keys, within a memory budget. Thread-safe. */
public final class Tables {
  /** After this many checks a table has saved the time it took to build, on any curve. */
  public static final int COST = 160;

  /** How many keys without a table have their usage tracked. */
  private static final int MAX_TRACKED_KEYS = 8192;

  /** Tables built and still held, and checks that tables decided or left to the library. */
  public record Counts(long built, int held, long withTable, long withLibrary) {}

  private final long bytes;
  private final int threshold;
  private final Function<KeyType, Scheme> schemes;
  private final TableAdmissionPolicy admission;
  private final Sightings sightings = new Sightings();
  private final Cache<String, KeyUsage> usages =
      Caffeine.newBuilder().maximumSize(MAX_TRACKED_KEYS).executor(Runnable::run).build();

  /** A key requests a table every {@code threshold} uses. With 1, only memory limits tables. */
  public Tables(long bytes, int threshold) {
    this(bytes, threshold, Tables::schemeOf);
  }

  Tables(long bytes, int threshold, Function<KeyType, Scheme> schemes) {
    this.bytes = bytes;
    this.threshold = threshold;
    this.schemes = schemes;
    admission = new TableAdmissionPolicy(bytes, threshold);
  }

  public static boolean serves(KeyType type) {
    return type == KeyType.ED25519 || type == KeyType.P256 || type == KeyType.SECP256K1;
  }

  private static Scheme schemeOf(KeyType type) {
    return switch (type) {
      case ED25519 -> Eddsa.ED25519;
      case P256 -> Ecdsa.P256;
      case SECP256K1 -> Ecdsa.SECP256K1;
      default -> throw new IllegalArgumentException("There are no tables for " + type);
    };
  }

  /** The point must be in the group of prime order and not neutral; for ECDSA, uncompressed. */
  public Key key(KeyType type, byte[] point) {
    return new Key(type, point.clone());
  }

  public Counts counts() {
    return admission.counts();
  }

  @Override
  public String toString() {
    return "tables for hot keys, in up to " + (bytes >> 20) + " MiB";
  }

  /** A key whose uses are counted, and which answers once it has a table. */
  public final class Key {
    private final KeyType type;
    private final byte[] point;

    /** Null until the key is used twice within a short time, which most keys never are. */
    private volatile @Nullable KeyUsage usage;

    private Key(KeyType type, byte[] point) {
      this.type = type;
      this.point = point;
    }

    /** The signature must have 64 bytes; for ECDSA, r and s must be in range. */
    public Answer check(byte[] input, byte[] signature) {
      KeyUsage usage = usage();
      if (usage == null) {
        admission.withLibrary.increment();
        return Answer.UNDECIDED;
      }
      Scheme.Table table = usage.table;
      if (table == null && usage.misses.incrementAndGet() >= threshold) {
        usage = requestTable(usage);
        table = usage.table;
      }
      Answer answer = table == null ? Answer.UNDECIDED : table.check(input, signature);
      if (answer == Answer.UNDECIDED) {
        admission.withLibrary.increment();
      } else {
        admission.withTable.increment();
        usage.hits.increment();
      }
      return answer;
    }

    private @Nullable KeyUsage usage() {
      KeyUsage known = usage;
      if (known != null) {
        return known;
      }
      // A String is Comparable, so the maps stay fast even if an attacker makes hashes collide.
      String id = type + ":" + new String(point, ISO_8859_1);
      known = admission.admittedUsage(id);
      if (known == null && (threshold == 1 || sightings.isRepeat(id))) {
        known = usages.get(id, KeyUsage::new);
      }
      usage = known;
      return known;
    }

    /** Builds on the caller's thread, without the lock. Other threads use the library meanwhile. */
    private KeyUsage requestTable(KeyUsage candidate) {
      if (candidate.misses.getAndSet(0) < threshold) {
        return candidate;
      }
      Scheme scheme = schemes.apply(type);
      if (admission.admit(candidate, scheme)) {
        admission.install(candidate, scheme.build(point));
      }
      // If the cache evicted this record, the key may have got its table under a newer one.
      KeyUsage current = requireNonNullElse(admission.admittedUsage(candidate.id), candidate);
      usage = current;
      return current;
    }
  }
}
