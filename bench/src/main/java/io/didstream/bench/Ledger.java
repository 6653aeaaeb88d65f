package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.serdes.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * What each token of a fault run is owed, which the load says before it sends, and what the
 * pipeline has committed for it. A token's key is its number here.
 */
final class Ledger {
  /** The ways in which a ledger does not balance. */
  enum Discrepancy {
    FALSE_VALID("records that are falsely valid"),
    VALID_TWICE("copies of a token for single use that has several valid ones"),
    NEVER_VALID("copies of such a token that has none"),
    WRONG_PASS("records passed on wrongly, twice or not at all"),
    NO_VERDICT("records with no verdict"),
    SECOND_VERDICT("records with more than one verdict"),
    WRONG_VERDICT("records with another wrong verdict"),
    NO_RETRACTION("retractions that are missing"),
    SECOND_RETRACTION("retractions that came more than once"),
    WRONG_RETRACTION("retractions that are wrong, or were not owed");

    final String counted;

    Discrepancy(String counted) {
      this.counted = counted;
    }
  }

  /** The records that hold one token for single use. */
  static final class Copies {
    private int valid;
  }

  /** One token. */
  static final class Account {
    private final int number;
    private final String tokenHash;
    private @Nullable ErrorCode error;
    private final List<Seen> verdicts = new ArrayList<>();
    private final List<Seen> retractions = new ArrayList<>();
    private @Nullable ErrorCode retraction;
    private @Nullable Source source;
    private @Nullable Copies copies;

    /** The verdict's id on each record of the pass topic; null where there is no such topic. */
    private @Nullable List<String> passed;

    private Account(int number, String tokenHash, @Nullable ErrorCode error) {
      this.number = number;
      this.tokenHash = tokenHash;
      this.error = error;
    }

    byte[] key() {
      return Integer.toString(number).getBytes(UTF_8);
    }

    /** The value of a record whose token is in a header. */
    byte[] event() {
      return ("{\"order\":" + number + "}").getBytes(UTF_8);
    }

    private Status status() {
      return error == null ? Status.VALID : error.status();
    }

    private boolean has(Discrepancy discrepancy) {
      return switch (discrepancy) {
        case FALSE_VALID -> verdicts.stream().anyMatch(this::isFalselyValid);
        case VALID_TWICE -> copies != null && copies.valid > 1;
        case NEVER_VALID -> copies != null && copies.valid == 0;
        case WRONG_PASS ->
            passed != null
                && !passed.equals(
                    verdicts.stream()
                        .filter(seen -> seen.status() == Status.VALID)
                        .map(Seen::id)
                        .toList());
        case NO_VERDICT -> verdicts.isEmpty();
        case SECOND_VERDICT -> verdicts.size() > 1;
        case WRONG_VERDICT ->
            !verdicts.stream().filter(seen -> !isFalselyValid(seen)).allMatch(this::isRight);
        case NO_RETRACTION -> retraction != null && retractions.isEmpty();
        case SECOND_RETRACTION -> retractions.size() > 1;
        case WRONG_RETRACTION ->
            !retractions.stream()
                .allMatch(
                    seen ->
                        retraction != null
                            && isOwed(seen, retraction)
                            && verdicts.stream().anyMatch(of -> of.id().equals(seen.id())));
      };
    }

    private boolean isRight(Seen seen) {
      return (copies != null && seen.status() == Status.INVALID)
          ? isOwed(seen, ErrorCode.REPLAYED)
          : (isOwed(seen, error) && seen.status() == status());
    }

    private boolean isFalselyValid(Seen seen) {
      return error != null
          && (seen.status() == Status.VALID
              || seen.topic().equals(Topics.DEFAULT.verdicts(Status.VALID)));
    }

    private boolean isOwed(Seen seen, @Nullable ErrorCode code) {
      return seen.wellPlaced()
          && seen.tokenHash().equals(tokenHash)
          && seen.source() != null
          && seen.source().equals(source)
          && (code == null || seen.errors().stream().anyMatch(problem -> problem.is(code)));
    }

    @Override
    public String toString() {
      return "token %d at %s is owed %s and the retraction %s; it has %s and %s"
          .formatted(
              number, source, error == null ? "valid" : error, retraction, verdicts, retractions);
    }
  }

  /** A verdict or a retraction. It is not well placed if it came too early or on a wrong topic. */
  private record Seen(
      String id,
      String topic,
      @Nullable Status status,
      String tokenHash,
      @Nullable Source source,
      List<Problem> errors,
      boolean wellPlaced) {}

  private final List<Account> accounts = new ArrayList<>();

  final Deployment deployment;

  /** Those of all inputs, numbered through. */
  private final List<TopicPartition> partitions = new ArrayList<>();

  /** For each of them, the highest number that has a verdict from its own task. */
  private final Map<TopicPartition, Integer> latestAnswered = new HashMap<>();

  Ledger(Deployment deployment) {
    this.deployment = deployment;
    for (Deployment.Input input : deployment.inputs) {
      for (int i = 0; i < input.partitions(); i++) {
        addPartition(input.topic());
      }
    }
  }

  synchronized int partitions() {
    return partitions.size();
  }

  synchronized TopicPartition partition(int number) {
    return partitions.get(number);
  }

  synchronized int partitionsOf(String topic) {
    return (int) partitions.stream().filter(each -> each.topic().equals(topic)).count();
  }

  synchronized void addPartition(String topic) {
    TopicPartition next = new TopicPartition(topic, partitionsOf(topic));
    partitions.add(next);
    latestAnswered.put(next, -1);
  }

  /** Enters a token that is owed a verdict with this error, or a valid one. */
  synchronized Account open(String tokenHash, @Nullable ErrorCode error) {
    Account account = new Account(accounts.size(), tokenHash, error);
    account.passed = deployment.isGate() ? new ArrayList<>() : null;
    accounts.add(account);
    return account;
  }

  /** Enters a token that is owed a valid verdict unless another of these copies gets it. */
  synchronized Account openCopy(String tokenHash, Copies copies) {
    Account account = open(tokenHash, null);
    account.copies = copies;
    return account;
  }

  synchronized void written(Account account, Source source) {
    account.source = source;
  }

  /** Call it before the document is published that makes the token valid. */
  synchronized void oweValid(Account account) {
    account.error = null;
  }

  synchronized void oweRetraction(Account account, ErrorCode error) {
    account.retraction = error;
  }

  synchronized void enter(ConsumerRecord<byte[], byte[]> record) {
    Account account = accounts.get(Integer.parseInt(new String(record.key(), UTF_8)));
    if (record.topic().equals(Deployment.PASS_TOPIC)) {
      boolean asItCame =
          Arrays.equals(record.value(), account.event())
              && record.headers().lastHeader(Deployment.TOKEN_HEADER) == null;
      byte[] id = record.headers().lastHeader("didstream-verdict-id").value();
      requireNonNull(account.passed).add(asItCame ? new String(id, UTF_8) : "changed");
      return;
    }
    if (record.topic().equals(Topics.DEFAULT.retractions())) {
      Retraction r = DidstreamSerdes.retraction().deserializer().deserialize("", record.value());
      account.retractions.add(
          new Seen(
              r.id(),
              record.topic(),
              null,
              r.tokenHash(),
              r.source(),
              r.errors(),
              account.retraction != null));
      return;
    }
    Verdict v = DidstreamSerdes.verdict().deserializer().deserialize("", record.value());
    boolean onItsTopic = record.topic().equals(Topics.DEFAULT.verdicts(v.status()));
    account.verdicts.add(
        new Seen(
            v.id(), record.topic(), v.status(), v.tokenHash(), v.source(), v.errors(), onItsTopic));
    if (account.copies != null) {
      account.copies.valid += v.status() == Status.VALID ? 1 : 0;
    } else if (v.source() != null) {
      latestAnswered.merge(
          new TopicPartition(v.source().topic(), v.source().partition()),
          account.number,
          Math::max);
    }
  }

  synchronized int size() {
    return accounts.size();
  }

  /** Whether every partition has answered a token from this number on. */
  synchronized boolean hasAnsweredFrom(int number) {
    return latestAnswered.values().stream().allMatch(latest -> latest >= number);
  }

  synchronized boolean haveVerdicts(List<Account> some) {
    return some.stream().noneMatch(account -> account.has(Discrepancy.NO_VERDICT));
  }

  synchronized boolean haveRetractions(List<Account> some) {
    return some.stream().noneMatch(account -> account.has(Discrepancy.NO_RETRACTION));
  }

  synchronized boolean owesNothing() {
    return count(a -> a.has(Discrepancy.NO_VERDICT) || a.has(Discrepancy.NO_RETRACTION)) == 0;
  }

  synchronized List<Account> with(Discrepancy discrepancy) {
    return accounts.stream().filter(account -> account.has(discrepancy)).toList();
  }

  synchronized long owed(Status status) {
    return count(account -> account.copies == null && account.status() == status);
  }

  synchronized long owed(ErrorCode error) {
    return count(account -> account.error == error);
  }

  synchronized long copies() {
    return count(account -> account.copies != null);
  }

  synchronized long passed() {
    return count(account -> account.passed != null && !account.passed.isEmpty());
  }

  synchronized long owedRetractions() {
    return count(account -> account.retraction != null);
  }

  private long count(Predicate<Account> which) {
    return accounts.stream().filter(which).count();
  }
}
