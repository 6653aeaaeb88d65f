package io.didstream.verifier.format.dataintegrity;

/** Ends a {@link SimpleExpansion} or a {@link SimpleGraph}, so that Titanium takes over. */
final class NotSimple extends Exception {
  private NotSimple() {
    super(null, null, false, false);
  }

  static void unless(boolean simple) throws NotSimple {
    if (!simple) {
      throw new NotSimple();
    }
  }
}
