package io.didstream.app.dashboard;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.did.Lookup;
import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Format;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.Verified;
import io.didstream.topology.PipelineListener;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the recent verdicts and retractions of this instance for the dashboard. */
final class TrafficRecorder implements PipelineListener {
  private static final String RETRACTED = "retracted";
  private static final int TOP_COUNT = 8;
  private static final int MAX_RESULTS = 50;
  private static final int MAX_RESULT_BYTES = 4 << 20;

  private final PipelineListener next;
  private final Redactor redactor;
  private final AtomicLong numbers = new AtomicLong();

  /** One buffer for each topic, so that a flood of valid tokens does not evict the errors. */
  private final Map<String, RecentRecords> recent =
      Stream.concat(Arrays.stream(Status.values()).map(Status::toString), Stream.of(RETRACTED))
          .collect(Collectors.toMap(name -> name, name -> new RecentRecords()));

  private final TopCounts errors = new TopCounts();
  private final TopCounts issuers = new TopCounts();
  private final TopCounts claimedIssuers = new TopCounts();
  private final TopCounts profiles = new TopCounts();

  /** Every event is also forwarded to {@code next}. */
  TrafficRecorder(PipelineListener next, Redactor redactor) {
    this.next = next;
    this.redactor = redactor;
  }

  @Override
  public void verdict(
      byte @Nullable [] key, Verdict verdict, byte[] value, long millis, boolean waited) {
    next.verdict(key, verdict, value, millis, waited);
    Verified verified = verdict.verified();
    String issuer = verified != null ? verified.issuer() : verdict.claimedIssuer();
    List<String> codes = codesOf(verdict.errors());
    codes.forEach(errors::count);
    if (verdict.profile() != null) {
      profiles.count(verdict.profile());
    }
    if (verified != null && verdict.format() == Format.VP_TOKEN) {
      // A response's own issuer names nobody.
      verdict
          .credentials()
          .forEach(each -> issuers.count(requireNonNull(each.verified()).issuer()));
    } else if (issuer != null) {
      (verified != null ? issuers : claimedIssuers).count(issuer);
    }
    RecentRecords latest = requireNonNull(recent.get(verdict.status().toString()));
    long now = System.nanoTime();
    if (latest.hasRoom(now)) {
      latest.add(
          new RecentRecords.Item(
              numbers.incrementAndGet(),
              verdict.id(),
              key,
              value,
              issuer,
              verdict.profile(),
              verdict.tokenHash(),
              verdict.signers(),
              codes),
          now);
    }
  }

  @Override
  public void retraction(byte @Nullable [] key, Retraction retraction, byte[] value) {
    next.retraction(key, retraction, value);
    requireNonNull(recent.get(RETRACTED))
        .add(
            new RecentRecords.Item(
                numbers.incrementAndGet(),
                retraction.id(),
                key,
                value,
                retraction.issuer(),
                null,
                retraction.tokenHash(),
                List.of(),
                codesOf(retraction.errors())),
            System.nanoTime());
  }

  @Override
  public void lookup(Lookup lookup) {
    next.lookup(lookup);
  }

  private static List<String> codesOf(List<Problem> errors) {
    return errors.isEmpty() ? List.of() : errors.stream().map(Problem::code).distinct().toList();
  }

  void tick() {
    List.of(errors, issuers, claimedIssuers, profiles).forEach(TopCounts::tick);
  }

  ObjectNode topCounts() {
    ObjectNode json = Json.object();
    Map.of(
            "errors",
            errors,
            "issuers",
            issuers,
            "claimedIssuers",
            claimedIssuers,
            "profiles",
            profiles)
        .forEach(
            (name, counts) -> {
              ArrayNode list = json.putArray(name);
              counts
                  .top(TOP_COUNT)
                  .forEach((text, count) -> list.addObject().put("name", text).put("count", count));
            });
    return json;
  }

  /** The newest records that match all filters. {@code key} matches a record key or a signer. */
  ArrayNode search(Map<String, String> filters) {
    String id = filters.getOrDefault("id", "");
    String status = filters.getOrDefault("status", "");
    String code = filters.getOrDefault("code", "");
    String issuer = filters.getOrDefault("issuer", "");
    String profile = filters.getOrDefault("profile", "");
    String key = filters.getOrDefault("key", "");
    String hash = filters.getOrDefault("hash", "").toLowerCase(Locale.ROOT);
    Predicate<RecentRecords.Item> matches =
        item ->
            (id.isEmpty() || id.equals(item.id()))
                && (code.isEmpty() || item.codes().contains(code))
                && (profile.isEmpty() || profile.equals(item.profile()))
                && requireNonNullElse(item.issuer(), "").contains(issuer)
                && item.tokenHash().contains(hash)
                && (item.keyText().contains(key)
                    || item.signers().stream().anyMatch(signer -> signer.method().contains(key)));
    List<RecentRecords.Item> found =
        recent.entrySet().stream()
            .filter(topic -> status.isEmpty() || status.equals(topic.getKey()))
            .flatMap(topic -> topic.getValue().items().stream().filter(matches).limit(MAX_RESULTS))
            .sorted(Comparator.comparingLong(RecentRecords.Item::number).reversed())
            .limit(MAX_RESULTS)
            .toList();
    ArrayNode list = Json.object().arrayNode();
    long bytes = 0;
    for (int i = 0; i < found.size() && bytes < MAX_RESULT_BYTES; i++) {
      RecentRecords.Item item = found.get(i);
      bytes += item.value().length;
      list.add(
          redactor
              .of(item.value())
              .put("number", item.number())
              .put("key", Text.clip(item.keyText())));
    }
    return list;
  }
}
