package io.didstream.app.http;

/** Bounds the memory of large bodies and responses, which slow clients could pile up. */
final class ByteBudget {
  /** What each exchange may hold of its own, so that large ones cannot keep small ones out. */
  static final int FREE = 64 << 10;

  static final int SHARED = 32 << 20;

  private long used;

  /** The bytes that one exchange holds. */
  final class Share {
    private long held;

    /** Whether it may hold this many in all. One that is alone may hold any number. */
    boolean resize(long bytes) {
      long wanted = bytes <= FREE ? 0 : bytes;
      if (wanted == held) {
        return true;
      }
      synchronized (ByteBudget.this) {
        if (wanted > held && used > held && used - held + wanted > SHARED) {
          return false;
        }
        used += wanted - held;
        held = wanted;
        return true;
      }
    }
  }
}
