package io.didstream.verifier.keys;

import java.util.concurrent.ThreadLocalRandom;

/**
 * Remembers roughly the last 16,384 names, in 64 KiB, so that a cache can skip a key that is seen
 * only once. It may err either way, and threads may race, so only speed may depend on it.
 */
public final class Sightings {
  private static final int BUCKET_BITS = 12;
  private static final int WAYS = 4;

  private final int[] fingerprints = new int[WAYS << BUCKET_BITS];

  /** Secret, so that an untrusted sender cannot aim at the bucket of another's name. */
  private final long multiplier = ThreadLocalRandom.current().nextLong() | 1;

  /** Notes the name, and returns whether it was seen lately. */
  public boolean isRepeat(String name) {
    long hash = name.hashCode() * multiplier;
    hash = (hash ^ (hash >>> 32)) * 0x9e3779b97f4a7c15L;
    int bucket = (int) (hash >>> (Long.SIZE - BUCKET_BITS)) * WAYS;
    int fingerprint = (int) (hash >>> 16) | 1;
    for (int at = bucket; at < bucket + WAYS; at++) {
      if (fingerprints[at] == fingerprint) {
        return true;
      }
      if (fingerprints[at] == 0) {
        fingerprints[at] = fingerprint;
        return false;
      }
    }
    // At random, since names that take turns in one bucket would else evict each other for ever.
    fingerprints[bucket + ThreadLocalRandom.current().nextInt(WAYS)] = fingerprint;
    return false;
  }
}
