package io.didstream.verifier.format.dataintegrity;

import com.apicatalog.rdf.canon.RdfCanon;
import io.didstream.verifier.request.Budget;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Charges one canonicalization to its token's budget, from inside Titanium's calls. */
final class GraphMeter {
  /** Each level of Hash N-Degree Quads keeps a copy of all the labels above it. */
  private static final int MAX_DEPTH = 256;

  private static final int STEPS_PER_DEPTH_CHECK = 1024;

  static final class Exhausted extends IllegalStateException {}

  private final Budget budget;
  private int steps;

  GraphMeter(Budget budget) {
    this.budget = budget;
  }

  void characters(long count) {
    require(budget.tryToSpendGraphCharacters(count));
  }

  void step() {
    require(budget.tryToSpendLabellingStep());
    if (++steps % STEPS_PER_DEPTH_CHECK == 0) {
      require(depth() <= MAX_DEPTH);
    }
  }

  /** Titanium does not tell its depth. The count of its frames is the same on every JVM. */
  private static long depth() {
    return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
        .walk(frames -> frames.filter(each -> each.getDeclaringClass() == RdfCanon.class).count());
  }

  void hashed(long bytes) {
    require(budget.tryToSpendHashedBytes(bytes));
  }

  static MessageDigest unmetered(String algorithm) {
    try {
      return MessageDigest.getInstance(algorithm);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** A digest that charges for its input. */
  MessageDigest digest(String algorithm) {
    MessageDigest real = unmetered(algorithm);
    return new MessageDigest(algorithm) {
      @Override
      protected void engineUpdate(byte input) {
        real.update(input);
      }

      @Override
      protected void engineUpdate(byte[] input, int offset, int length) {
        hashed(length);
        real.update(input, offset, length);
      }

      @Override
      protected byte[] engineDigest() {
        return real.digest();
      }

      @Override
      protected void engineReset() {
        real.reset();
      }
    };
  }

  private static void require(boolean withinBudget) {
    if (!withinBudget) {
      throw new Exhausted();
    }
  }
}
