package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.text.Sha256;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.lookup.Spending;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Lets one token through of all that share an issuer and a {@code jti}.
 *
 * <p>Each {@code jti} is owned by one task, which alone spends it. Any other task hands the record
 * over to the owner before it checks a signature, so that the token is verified only once. The
 * owner then spends it, starts its watch and publishes it in one transaction.
 */
final class SingleUse {
  /** Fixed for ever: with another number, a spent jti would go to a task that has not seen it. */
  static final int PARTITIONS = 12;

  /** Beyond the skew, so that an instance whose clock is ahead refuses no token that is in time. */
  private static final Duration MARGIN = Duration.ofMinutes(1);

  /** The room for the smallest form of a verdict, where the record must come back with it. */
  private static final int BYTES_FOR_VERDICT = 128 << 10;

  /** A record on its way to the task that owns its jti. */
  record HandOver(long arrivedAt, TokenRecord token) {
    static HandOver of(byte[] stored) {
      StoredBytes.Reader in = new StoredBytes.Reader(stored);
      return new HandOver(in.number(), TokenRecord.readFrom(in));
    }

    byte[] toBytes() {
      StoredBytes.Writer out = new StoredBytes.Writer(token.format()).number(arrivedAt);
      token.writeTo(out);
      return out.toBytes();
    }
  }

  final SpentStore spent;
  private final int partition;
  private final InstanceState instance;
  private final TaskOutput output;

  SingleUse(
      KeyValueStore<byte[], byte[]> store,
      int partition,
      InstanceState instance,
      TaskOutput output) {
    spent = new SpentStore(store, instance.spentEntries);
    this.partition = output.handsAllOver() ? -1 : partition;
    this.instance = instance;
    this.output = output;
  }

  /** The issuer has no part in it, since that is known only once the token is verified. */
  static int ownerOf(String jti) {
    return Math.floorMod(ByteBuffer.wrap(Sha256.of(jti.getBytes(UTF_8))).getInt(), PARTITIONS);
  }

  /** Whether it is the key of a {@link HandOver}. */
  static boolean namesAnOwner(byte @Nullable [] key) {
    return key != null
        && key.length == Integer.BYTES
        && Integer.compareUnsigned(ByteBuffer.wrap(key).getInt(), PARTITIONS) < 0;
  }

  /** The test driver has only one task, so a record that was handed over counts as arrived. */
  private boolean owns(String jti, TokenRecord token) {
    int owner = ownerOf(jti);
    return owner == partition || owner == token.handedTo();
  }

  /** As {@link #handOver}, by the jti that a new record claims, if it is for single use. */
  boolean handOverUnverified(TokenRecord token, Knowledge known, long arrivedAt, long now) {
    return token.handedTo() < 0
        && handOver(
            instance.verifier.jtiToSpend(token.request(), known, Instant.ofEpochMilli(now)),
            token,
            arrivedAt,
            now);
  }

  /** Sends the record to the owner of a jti. False if that is this task, or it is too large. */
  boolean handOver(@Nullable String jti, TokenRecord token, long arrivedAt, long now) {
    if (jti == null || owns(jti, token)) {
      return false;
    }
    int owner = ownerOf(jti);
    byte[] value = new HandOver(arrivedAt, token.handedTo(owner)).toBytes();
    long beside = (long) Integer.BYTES + (output.handsAllOver() ? BYTES_FOR_VERDICT : 0);
    if (!RecordSize.fits(instance.settings.maxRecordBytes(), value.length + beside)) {
      return false;
    }
    output.send(
        TaskOutput.Sink.HAND_OVERS, new Record<>(TaskOutput.partitionKey(owner), value, now));
    return true;
  }

  /**
   * The last word on a valid verdict. {@code last} may still refuse it, and then nothing is spent.
   */
  Verdict spend(
      Verdict valid, Spending spending, TokenRecord token, long now, UnaryOperator<Verdict> last) {
    String jti = spending.jti();
    Instant exp = spending.exp();
    Duration longest = instance.settings.longestSingleUse();
    if (jti == null || exp == null) {
      return VerdictRewriter.refused(
          valid,
          ErrorCode.REQUIREMENT_NOT_MET,
          "Single use needs a JWT with "
              + (jti == null ? "a jti that is a string" : "an exp")
              + ", signed and not in a disclosure",
          token);
    }
    if (exp.isAfter(Instant.ofEpochMilli(now).plus(longest))) {
      return VerdictRewriter.refused(
          valid,
          ErrorCode.REQUIREMENT_NOT_MET,
          "Single use needs an exp that is no further off than limit-once-time, " + longest,
          token);
    }
    if (!owns(jti, token)) {
      return overloaded(valid, "with its key and headers it is too large to hand over", token);
    }
    List<byte[]> keys = spending.issuers().stream().map(by -> SpentStore.keyOf(by, jti)).toList();
    long keepUntil = exp.plus(spending.clockSkew()).plus(MARGIN).toEpochMilli();
    boolean replayed = false;
    for (byte[] key : keys) {
      replayed |= spent.isSpent(key, exp.toEpochMilli(), keepUntil);
    }
    if (replayed) {
      return VerdictRewriter.refused(
          valid, ErrorCode.REPLAYED, "A token with this issuer and jti was used before", token);
    }
    if (spent.mayHaveForgotten(exp.toEpochMilli())) {
      return VerdictRewriter.refused(
          valid,
          ErrorCode.EXPIRED,
          "The token has expired: those that were used and ended with it are forgotten already",
          token);
    }
    int most = instance.settings.maxSpent();
    if (instance.spentEntries.get() >= most) {
      return overloaded(valid, "limit-once-tokens, " + most + ", is reached", token);
    }
    Verdict verdict = last.apply(valid);
    if (verdict.status() == Status.VALID) {
      keys.forEach(key -> spent.spend(key, exp.toEpochMilli(), keepUntil));
    }
    return verdict;
  }

  private static Verdict overloaded(Verdict valid, String reason, TokenRecord token) {
    return VerdictRewriter.refused(
        valid,
        ErrorCode.OVERLOADED,
        "The token passed, but its use cannot be recorded: " + reason,
        token);
  }
}
