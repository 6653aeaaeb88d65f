package io.didstream.topology;

import io.didstream.model.text.Json;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.processor.api.Record;

/** Builds the output records, within the limit on a record's size. */
final class RecordFactory {
  private static final Serializer<Verdict> VERDICTS = DidstreamSerdes.verdict().serializer();
  private static final Serializer<Retraction> RETRACTIONS =
      DidstreamSerdes.retraction().serializer();
  private static final int BYTES_FOR_ERRORS = 64 << 10;
  private static final int MAX_ERRORS = 8;
  private static final int MAX_DETAILS_LENGTH = 2048;

  private RecordFactory() {}

  /** A verdict that is too large loses one part after another, until its record fits. */
  static Record<byte[], byte[]> of(Verdict verdict, TokenRecord source, long now, int limit) {
    byte[] key = source.key();
    // An indeterminate token is to be sent again. Any other may be a bearer's secret.
    Headers headers =
        verdict.status() == Status.INDETERMINATE ? source.headers() : source.headersWithoutToken();
    long around = RecordSize.of(key) + RecordSize.of(headers);
    byte[] value = VERDICTS.serialize("", verdict);
    if (!RecordSize.fits(limit, value.length + around)) {
      value =
          VERDICTS.serialize("", VerdictRewriter.withoutContent(verdict, "its claims or token"));
    }
    if (!RecordSize.fits(limit, value.length + around)) {
      value = minimal(verdict, "its claims or token, and its details");
    }
    if (!RecordSize.fits(limit, value.length + around)) {
      headers = new RecordHeaders();
      value = minimal(verdict, "its claims or token, its details, and the record's headers");
    }
    if (!RecordSize.fits(limit, value.length + RecordSize.of(key) + RecordSize.of(headers))) {
      key = null;
      value =
          minimal(verdict, "its claims or token, its details, and the record's headers and key");
    }
    return new Record<>(key, value, now, headers);
  }

  /** Always fits, since a watch is stored only if {@link #retractionFits}. */
  static Record<byte[], byte[]> of(Retraction retraction, TokenRecord source, long now) {
    return new Record<>(
        source.key(), RETRACTIONS.serialize("", retraction), now, source.headersWithoutToken());
  }

  private static byte[] minimal(Verdict verdict, String leftOut) {
    return VERDICTS.serialize("", VerdictRewriter.minimal(verdict, leftOut));
  }

  static boolean retractionFits(byte[] storedWatch, PipelineSettings settings) {
    return RecordSize.fits(settings.maxRecordBytes(), 2L * storedWatch.length + BYTES_FOR_ERRORS);
  }

  /** Keeps the first few errors, with those that make the token invalid first. */
  static Retraction retraction(Verdict verdict, WatchStore.StoredWatch watch, Instant now) {
    List<Problem> errors =
        verdict.errors().stream()
            .sorted(Comparator.comparing(RecordFactory::isIndeterminate))
            .limit(MAX_ERRORS)
            .map(RecordFactory::withoutLongDetails)
            .toList();
    return new Retraction(
        verdict.id(), verdict.tokenHash(), watch.issuer(), watch.token().source(), errors, now);
  }

  private static Problem withoutLongDetails(Problem error) {
    return error.details().toString().length() < MAX_DETAILS_LENGTH
        ? error
        : new Problem(error.code(), error.message(), Json.object());
  }

  private static boolean isIndeterminate(Problem error) {
    return Arrays.stream(ErrorCode.values())
        .anyMatch(code -> error.is(code) && code.status() != Status.INVALID);
  }
}
