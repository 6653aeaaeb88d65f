package io.didstream.model.verdict;

import java.util.Locale;

/** The codes of warnings, which do not change a verdict's status. */
public enum WarningCode {
  AUDIENCE_NOT_CHECKED,
  NO_RELATIONSHIPS,
  NO_TIME_ZONE,
  SCHEMA_NOT_CHECKED,
  STALE_DOCUMENT,
  HOLDER_NOT_BOUND,
  INLINE_CONTEXT,
  NOT_WATCHED,
  RECORD_TOO_LARGE,
  SELF_ASSERTED_CLAIMS,
  ISSUER_NOT_BOUND,
  REVOCATION_NOT_CHECKED,
  OPTION_NOT_APPLIED,
  PREFIXED_NAME,
  NONCONFORMING,
  STATUS_NOT_CHECKED,
  VALUE_NOT_SIGNED;

  private final String label = name().toLowerCase(Locale.ROOT);

  /** Its name in a verdict. */
  @Override
  public String toString() {
    return label;
  }
}
