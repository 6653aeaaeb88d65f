package io.didstream.model.verdict;

import java.util.Locale;

/** The reasons why a token is not valid, each with the status that it leads to. */
public enum ErrorCode {
  MALFORMED_TOKEN(Status.INVALID),
  UNEXPECTED_FORMAT(Status.INVALID),
  LIMIT_EXCEEDED(Status.INVALID),
  ALGORITHM_NOT_ALLOWED(Status.INVALID),
  INVALID_ISSUER(Status.INVALID),
  UNTRUSTED_ISSUER(Status.INVALID),
  DID_DEACTIVATED(Status.INVALID),
  KEY_NOT_FOUND(Status.INVALID),
  KEY_NOT_AUTHORIZED(Status.INVALID),
  KEY_REVOKED(Status.INVALID),
  INVALID_SIGNATURE(Status.INVALID),
  CONDITION_NOT_MET(Status.INVALID),
  EXPIRED(Status.INVALID),
  NOT_YET_VALID(Status.INVALID),
  AUDIENCE_MISMATCH(Status.INVALID),
  NONCE_MISMATCH(Status.INVALID),
  INVALID_CREDENTIAL(Status.INVALID),
  HOLDER_MISMATCH(Status.INVALID),
  INVALID_DISCLOSURE(Status.INVALID),
  REVOKED(Status.INVALID),
  SUSPENDED(Status.INVALID),
  SCHEMA_VIOLATION(Status.INVALID),
  LINK_MISMATCH(Status.INVALID),
  DID_UNRESOLVED(Status.INDETERMINATE),
  DID_NOT_FOUND(Status.INDETERMINATE),
  METHOD_NOT_SUPPORTED(Status.INDETERMINATE),
  RESOLUTION_FAILED(Status.INDETERMINATE),
  INVALID_DID_DOCUMENT(Status.INDETERMINATE),
  INVALID_REQUEST(Status.INDETERMINATE),
  STATUS_UNAVAILABLE(Status.INDETERMINATE),
  UNSUPPORTED(Status.INDETERMINATE),
  DECRYPTION_FAILED(Status.INDETERMINATE),
  OVERLOADED(Status.INDETERMINATE),
  INTERNAL_ERROR(Status.INDETERMINATE),
  REQUIREMENT_NOT_MET(Status.INVALID),
  QUERY_NOT_MET(Status.INVALID),
  REPLAYED(Status.INVALID);

  private final Status status;
  private final String label = name().toLowerCase(Locale.ROOT);

  ErrorCode(Status status) {
    this.status = status;
  }

  /** The status that a verdict has if this is its only error. */
  public Status status() {
    return status;
  }

  /** Its name in a verdict. */
  @Override
  public String toString() {
    return label;
  }
}
