package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.testkit.TestIssuer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/**
 * Tokens for single use. Each goes to three partitions at once, and again at any later time of the
 * run, so after faults. Of all its copies, exactly one is owed a valid verdict.
 */
final class SingleUses {
  private static final Header ONCE = new RecordHeader("didstream-once", "true".getBytes(UTF_8));
  private static final int COPIES = 3;

  /** So many tokens later, a new issuer's document is published. */
  private static final int DOCUMENT_DELAY = 8;

  private record Use(String token, Ledger.Copies copies) {}

  private final FaultClient client;
  private final Random random;
  private final List<Use> uses = new ArrayList<>();
  private final Queue<TestIssuer> unpublished = new ArrayDeque<>();

  SingleUses(FaultClient client, long seed) {
    this.client = client;
    random = new Random(seed);
  }

  /** Sends a new token, of which every other one must wait, and repeats an old one. */
  void send(TestIssuer known) {
    TestIssuer issuer = uses.size() % 2 == 0 ? known : TestIssuer.named("once" + uses.size());
    long exp = Instant.now().plus(Duration.ofHours(12)).getEpochSecond();
    Use use = new Use(issuer.jwt("'jti':'" + uses.size() + "','exp':" + exp), new Ledger.Copies());
    uses.add(use);
    for (int i = 0; i < COPIES; i++) {
      send(use);
    }
    send(uses.get(random.nextInt(uses.size())));
    if (!issuer.equals(known)) {
      unpublished.add(issuer);
    }
    publishAllBut(DOCUMENT_DELAY / 2);
  }

  private void send(Use use) {
    client.sendCopy(use.token(), use.copies(), ONCE);
  }

  /** A load that has slowed to a trickle must not hold a document back past the lookup timeout. */
  void publishAllBut(int latest) {
    while (unpublished.size() > latest) {
      TestIssuer issuer = unpublished.remove();
      client.publishDocument(issuer.did(), issuer.document());
    }
  }
}
