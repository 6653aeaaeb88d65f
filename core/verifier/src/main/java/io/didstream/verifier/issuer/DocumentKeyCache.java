package io.didstream.verifier.issuer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import io.didstream.model.text.Sha256;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.Sightings;
import io.didstream.verifier.lookup.Entry;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The cache of parsed documents and their ready keys.
 *
 * <p>An entry is found by the hash of the record that is in force, which the caller has just read
 * from its store. So nothing is ever invalidated and no race can leave a stale entry: a replaced
 * document is no longer asked for, and ages out.
 *
 * <p>It has two levels. A quarter of the memory holds the most used documents as objects, with
 * their keys ready. What that level evicts goes to the second, as {@link PackedKeys} where it can.
 * A packed document is unpacked for each token, and moves up only if it comes again soon, so a scan
 * over many DIDs leaves the first level alone.
 */
public final class DocumentKeyCache {
  /** Estimates, with the native memory of a ready key. */
  private static final int BYTES_PER_DOCUMENT = 600;

  private static final int BYTES_PER_METHOD = 900;
  private static final int BYTES_PER_RSA_KEY = 8000;

  /** The map's nodes, the digest, and the headers of the record and its array. */
  private static final int BYTES_PER_PACKED = 176;

  /** Comparable, so that names which were made to share a hash code do not slow the map down. */
  private record Key(String issuer, @Nullable String hash) implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
        Comparator.comparing(Key::issuer).thenComparing(key -> String.valueOf(key.hash()));

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  /** A document's keys, and the size of the entry that they were read from. */
  public record Parsed(IssuerKeys keys, int bytes) {}

  /** The SHA-256 of a {@link Key}, in a quarter of its memory. */
  private record Digest(long first, long second, long third, long fourth) {
    static Digest of(Key key) {
      String text = key.hash() == null ? key.issuer() : key.issuer() + key.hash();
      ByteBuffer input = ByteBuffer.allocate(Integer.BYTES + Character.BYTES * text.length());
      input.putInt(key.hash() == null ? -1 : key.issuer().length()).asCharBuffer().put(text);
      ByteBuffer hash = ByteBuffer.wrap(Sha256.of(input.array()));
      return new Digest(hash.getLong(), hash.getLong(), hash.getLong(), hash.getLong());
    }
  }

  private sealed interface Evicted {}

  private record Packed(byte[] bytes) implements Evicted {}

  private record Whole(Parsed parsed) implements Evicted {}

  private final Cache<Key, Parsed> ready;
  private final Cache<Digest, Evicted> evicted;
  private final Sightings sightings = new Sightings();

  public DocumentKeyCache(long maxBytes) {
    evicted =
        Caffeine.newBuilder()
            .maximumWeight(maxBytes - maxBytes / 4)
            .weigher((Digest digest, Evicted value) -> weigh(value))
            .executor(Runnable::run)
            .build();
    ready =
        Caffeine.newBuilder()
            .maximumWeight(maxBytes / 4)
            .weigher((Key key, Parsed parsed) -> weigh(parsed))
            .evictionListener(this::moveDown)
            .executor(Runnable::run)
            .build();
  }

  /** The keys of a DID that holds them. */
  public IssuerKeys of(String issuer, Supplier<IssuerKeys> reader) {
    return get(new Key(issuer, null), key -> new Parsed(reader.get(), 0)).keys();
  }

  /** The same, but kept only once the DID comes again, as a wallet's seldom does. */
  public IssuerKeys ofRepeated(String issuer, Supplier<IssuerKeys> reader) {
    Parsed known = find(new Key(issuer, null));
    if (known != null) {
      return known.keys();
    }
    return sightings.isRepeat(issuer) ? of(issuer, reader) : reader.get();
  }

  public Parsed of(String issuer, Entry entry, Function<Entry, IssuerKeys> reader) {
    return get(
        new Key(issuer, entry.hash()),
        key -> {
          byte[] value = entry.value().get();
          Entry loaded = new Entry(entry.hash(), () -> value, entry.freshness());
          return new Parsed(reader.apply(loaded), value.length);
        });
  }

  private Parsed get(Key key, Function<Key, Parsed> reader) {
    Parsed known = find(key);
    return known != null ? known : ready.get(key, reader);
  }

  private @Nullable Parsed find(Key key) {
    Parsed parsed = ready.getIfPresent(key);
    if (parsed != null) {
      return parsed;
    }
    Evicted value = evicted.getIfPresent(Digest.of(key));
    if (!(value instanceof Packed packed)) {
      return value instanceof Whole whole ? whole.parsed() : null;
    }
    parsed = PackedKeys.unpack(key.issuer(), key.hash(), packed.bytes());
    if (sightings.isRepeat(key.issuer())) {
      ready.put(key, parsed);
    }
    return parsed;
  }

  private void moveDown(@Nullable Key key, @Nullable Parsed parsed, RemovalCause cause) {
    if (key != null && parsed != null) {
      byte[] packed = PackedKeys.pack(key.issuer(), key.hash(), parsed);
      evicted.put(Digest.of(key), packed == null ? new Whole(parsed) : new Packed(packed));
    }
  }

  private static int weigh(Evicted value) {
    return value instanceof Packed packed
        ? BYTES_PER_PACKED + packed.bytes().length
        : weigh(((Whole) value).parsed());
  }

  private static int weigh(Parsed parsed) {
    IssuerKeys keys = parsed.keys();
    long bytes = BYTES_PER_DOCUMENT + keys.textSize();
    for (VerificationKey method : keys.methods()) {
      bytes += method.material() instanceof KeyMaterial.Rsa ? BYTES_PER_RSA_KEY : BYTES_PER_METHOD;
    }
    return (int) Math.min(bytes, Integer.MAX_VALUE);
  }
}
