package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.verdict.ErrorCode;
import io.didstream.testkit.TestIssuer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.header.internals.RecordHeader;

/**
 * The traffic of a fault run, on a thread of its own: a steady flow of tokens of every status, and
 * two new {@link Cohort}s a second. It slows to a trickle while a partition is far behind, so that
 * a busy machine makes the run longer and does not fail it.
 */
final class FaultLoad implements AutoCloseable {
  private static final int MILLIS_A_TOKEN = 10;
  private static final int TOKENS_A_COHORT = 50;
  private static final int TOKENS_A_SINGLE_USE = 15;
  private static final int MOST_BEHIND = 1000;
  private static final int SLOWDOWN = 10;

  private final FaultClient client;
  private final Ledger ledger;
  private final Random random;
  private final TestIssuer known = TestIssuer.named("known");
  private final TestIssuer forger = known.rotated();
  private final UnknownIssuers unknown;
  private final SingleUses singleUses;
  private final TestIssuer selfContained = TestIssuer.selfContained();
  private final List<Cohort> cohorts = new ArrayList<>();
  private final CompletableFuture<Void> running;
  private volatile boolean ending;
  private volatile boolean allSent;
  private volatile boolean closed;

  FaultLoad(long seed, FaultClient client, Ledger ledger) {
    this.client = client;
    this.ledger = ledger;
    unknown = new UnknownIssuers(client, ledger);
    random = new Random(seed);
    singleUses = new SingleUses(client, seed);
    running = CompletableFuture.runAsync(this::run, task -> new Thread(task, "load").start());
  }

  private void run() {
    client.publishDocument(known.did(), known.document());
    long start = System.nanoTime();
    for (int sent = 0; !closed; client.read()) {
      long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
      boolean last = ending;
      for (; !last && sent < millis / MILLIS_A_TOKEN; sent++) {
        boolean keepsUp = ledger.hasAnsweredFrom(ledger.size() - MOST_BEHIND);
        if (keepsUp || sent % SLOWDOWN == 0) {
          sendOne("'jti':'" + sent + "'");
        }
        if (keepsUp && sent % TOKENS_A_COHORT == 0) {
          cohorts.add(new Cohort(sent / TOKENS_A_COHORT, random.nextLong(), client, ledger));
        }
        if (keepsUp && ledger.deployment.isGate() && sent % TOKENS_A_SINGLE_USE == 0) {
          singleUses.send(known);
        } else if (!keepsUp) {
          singleUses.publishAllBut(0);
        }
      }
      if (last) {
        singleUses.publishAllBut(0);
      }
      cohorts.removeIf(cohort -> cohort.advance(millis, last));
      allSent = last && cohorts.isEmpty();
    }
  }

  private void sendOne(String claims) {
    switch (random.nextInt(10)) {
      case 0 -> client.send(forger.jwt(claims), ErrorCode.INVALID_SIGNATURE);
      case 1 -> client.send(known.jwt(claims + ",'exp':1000000000"), ErrorCode.EXPIRED);
      case 2 -> client.send(claims, ErrorCode.MALFORMED_TOKEN);
      case 3 ->
          client.send(
              known.jwt(claims),
              ErrorCode.INVALID_REQUEST,
              new RecordHeader("didstream-at", "noon".getBytes(UTF_8)));
      case 4 -> unknown.send(claims);
      case 5 -> client.send(selfContained.jwt(claims), null);
      default -> client.send(known.jwt(claims), null);
    }
  }

  UnknownIssuers unknown() {
    return unknown;
  }

  /** Signs under the DID of a known issuer, with another key. */
  TestIssuer forger() {
    return forger;
  }

  /** Begins nothing new, and brings each cohort to its end. */
  void end() {
    ending = true;
  }

  boolean hasSentAll() {
    return allSent;
  }

  /** Throws what has ended the load, if anything has. */
  void requireAlive() {
    running.getNow(null);
  }

  @Override
  public void close() {
    closed = true;
    running.join();
  }
}
