package io.didstream.topology;

import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Verdict;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the ids of one task's verdicts apart. The verifier makes an id of its request's source, but
 * one source record can become several, and pass several uses. So a request's source has the
 * application, the use and the number of the copy before its topic, and the verdict gets the true
 * source back.
 */
final class VerdictIds {
  private record Latest(long offset, int copy) {}

  private final String prefix;
  private final Map<String, Latest> byTopic = new HashMap<>();

  VerdictIds(OperatorNames names) {
    prefix = names.applicationId() + ":" + names.use() + ":";
  }

  /** The source for the next request, while Streams processes that record, or a punctuator. */
  Source next(@Nullable Source consumed) {
    Latest latest = consumed == null ? null : byTopic.get(consumed.topic());
    // A cache or a suppression passes on records under old offsets, whose copies are not counted.
    if (consumed == null || (latest != null && consumed.offset() < latest.offset())) {
      return new Source(prefix + UUID.randomUUID(), 0, 0);
    }
    int copy = latest != null && latest.offset() == consumed.offset() ? latest.copy() + 1 : 0;
    byTopic.put(consumed.topic(), new Latest(consumed.offset(), copy));
    return new Source(
        prefix + copy + ":" + consumed.topic(), consumed.partition(), consumed.offset());
  }

  static Verdict withSource(Verdict v, Source source) {
    return new Verdict(
        v.id(),
        v.status(),
        v.format(),
        v.tokenHash(),
        v.verified(),
        v.claimedIssuer(),
        v.signers(),
        v.checks(),
        v.errors(),
        v.warnings(),
        v.evidence(),
        v.source() == null ? null : source,
        v.verifiedAt(),
        v.token(),
        v.credentials().stream().map(credential -> withSource(credential, source)).toList(),
        v.kind(),
        v.profile(),
        v.query());
  }
}
