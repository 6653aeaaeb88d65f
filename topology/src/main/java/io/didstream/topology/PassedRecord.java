package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.WarningCode;
import io.didstream.verifier.request.Options;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;

/** What the pass topic gets of a record whose verdict is valid. */
final class PassedRecord {
  private static final String PREFIX = "didstream-";

  private PassedRecord() {}

  /** The verdict as it is, or one that says why its record cannot be passed on. */
  static Verdict admit(Verdict valid, TokenRecord token, PipelineSettings settings) {
    if (!isValueSigned(valid) && !settings.passesUnsignedValues()) {
      return VerdictRewriter.refused(
          valid,
          ErrorCode.REQUIREMENT_NOT_MET,
          "The token does not sign the record's value, so the record is not passed on; send a"
              + " signed event, or set pass-unsigned-values",
          token);
    }
    long size =
        RecordSize.of(token.key())
            + RecordSize.of(token.value())
            + RecordSize.of(headersOf(valid, token));
    String obstacle =
        !RecordSize.fits(settings.maxPassBytes(), size)
            ? "takes only records of " + settings.maxPassBytes() + " bytes"
            : token.key() == null && settings.passNeedsKey()
                ? "is compacted, and takes no record without a key"
                : null;
    return obstacle == null
        ? valid
        : VerdictRewriter.refused(
            valid,
            ErrorCode.OVERLOADED,
            "The token passed, but " + settings.passTopic() + " " + obstacle,
            token);
  }

  static Record<byte[], byte[]> of(Verdict valid, TokenRecord token, long now) {
    return new Record<>(token.key(), token.value(), now, headersOf(valid, token));
  }

  /** An event keeps its signature, so that it can be verified again. A bearer token is a secret. */
  private static Headers headersOf(Verdict valid, TokenRecord token) {
    boolean signed = isValueSigned(valid);
    Headers passed = new RecordHeaders();
    for (Header header : signed ? token.headers() : token.headersWithoutToken()) {
      // Both ways of ignoring case, since they differ beyond ASCII and a consumer may use either.
      if (!Options.isMeantForUs(header.key())
          && !header.key().regionMatches(true, 0, PREFIX, 0, PREFIX.length())) {
        passed.add(header);
      }
    }
    String issuer = requireNonNull(valid.verified()).issuer();
    return passed
        .add("didstream-verdict-id", valid.id().getBytes(UTF_8))
        .add("didstream-verified-issuer", issuer.getBytes(UTF_8))
        .add("didstream-value-signed", Boolean.toString(signed).getBytes(UTF_8));
  }

  private static boolean isValueSigned(Verdict valid) {
    String unsigned = WarningCode.VALUE_NOT_SIGNED.toString();
    return valid.warnings().stream().noneMatch(warning -> warning.code().equals(unsigned));
  }
}
