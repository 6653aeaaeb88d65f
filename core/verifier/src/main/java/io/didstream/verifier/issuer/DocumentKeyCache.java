package io.didstream.verifier.issuer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.didstream.verifier.keys.KeyMaterial;
import io.didstream.verifier.keys.Sightings;
import io.didstream.verifier.lookup.Entry;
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
 */
public final class DocumentKeyCache {
  /** Estimates, with the native memory of a ready key. */
  private static final int BYTES_PER_DOCUMENT = 600;

  private static final int BYTES_PER_METHOD = 900;
  private static final int BYTES_PER_RSA_KEY = 8000;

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

  private final Cache<Key, Parsed> cache;
  private final Sightings sightings = new Sightings();

  public DocumentKeyCache(long maxBytes) {
    cache =
        Caffeine.newBuilder()
            .maximumWeight(maxBytes)
            .weigher(DocumentKeyCache::weigh)
            .executor(Runnable::run)
            .build();
  }

  /** The keys of a DID that holds them. */
  public IssuerKeys of(String issuer, Supplier<IssuerKeys> reader) {
    return cache.get(new Key(issuer, null), key -> new Parsed(reader.get(), 0)).keys();
  }

  /** The same, but kept only once the DID comes again, as a wallet's seldom does. */
  public IssuerKeys ofRepeated(String issuer, Supplier<IssuerKeys> reader) {
    Parsed known = cache.getIfPresent(new Key(issuer, null));
    if (known != null) {
      return known.keys();
    }
    return sightings.isRepeat(issuer) ? of(issuer, reader) : reader.get();
  }

  public Parsed of(String issuer, Entry entry, Function<Entry, IssuerKeys> reader) {
    return cache.get(
        new Key(issuer, entry.hash()),
        key -> {
          byte[] value = entry.value().get();
          Entry loaded = new Entry(entry.hash(), () -> value, entry.freshness());
          return new Parsed(reader.apply(loaded), value.length);
        });
  }

  private static int weigh(Key key, Parsed parsed) {
    IssuerKeys keys = parsed.keys();
    long bytes = BYTES_PER_DOCUMENT + keys.textSize();
    for (VerificationKey method : keys.methods()) {
      bytes += method.material() instanceof KeyMaterial.Rsa ? BYTES_PER_RSA_KEY : BYTES_PER_METHOD;
    }
    return (int) Math.min(bytes, Integer.MAX_VALUE);
  }
}
