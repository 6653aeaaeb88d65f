package io.didstream.verifier.request;

import static java.util.Objects.requireNonNullElse;

import io.didstream.model.did.Did;
import io.didstream.model.did.Relationship;
import io.didstream.model.text.Text;
import io.didstream.model.text.TimeSpan;
import io.didstream.model.text.Timestamp;
import io.didstream.model.verdict.Format;
import io.didstream.model.verdict.Kind;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.Period;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the service that produced a token asks of it, through the record's headers.
 *
 * @param query an OpenID4VP request's DCQL query, as JSON that has not been read yet
 * @param transactionData that request's array of strings, likewise
 * @param jwkThumbprint of the key to which the response was encrypted: SHA-256, in base64url
 * @param once whether the token is for single use; what asks for that cannot be overridden
 */
public record Options(
    @Nullable Instant at,
    @Nullable String audience,
    @Nullable String nonce,
    @Nullable Relationship purpose,
    @Nullable String issuer,
    @Nullable Set<Format> formats,
    @Nullable Set<Kind> kinds,
    @Nullable String profile,
    @Nullable Duration watch,
    @Nullable String query,
    @Nullable String transactionData,
    @Nullable String responseUri,
    @Nullable String jwkThumbprint,
    boolean once) {
  public static final Options NONE =
      new Options(
          null, null, null, null, null, null, null, null, null, null, null, null, null, false);

  /** The header by which a reader of record files says that an option stood beside the value. */
  public static final String MISPLACED = "didstream-misplaced";

  private static final String PREFIX = "didstream-";
  public static final List<String> NAMES =
      List.of(
          "at",
          "audience",
          "nonce",
          "purpose",
          "issuer",
          "format",
          "kind",
          "profile",
          "watch",
          "query",
          "transaction-data",
          "response-uri",
          "jwk-thumbprint",
          "once");
  private static final Pattern DURATION =
      Pattern.compile("P(?=.)([\\dYMWD]{2,40})?(T[\\d.,HMS]{2,40})?");

  /** Near misses count too, since ignoring one would drop a check that the caller wanted. */
  public static boolean isMeantForUs(String header) {
    if (header.startsWith(PREFIX)) {
      return true;
    }
    String name = Text.trim(header).toLowerCase(Locale.ROOT);
    return name.startsWith(PREFIX)
        || ((name.startsWith("didstream_") || name.startsWith("didstream."))
            && isNamedLikeOne(name.substring(PREFIX.length())));
  }

  /** Whether it is an option's name without {@code didstream-}. */
  public static boolean isNamedLikeOne(String name) {
    return NAMES.contains(headerFor(name).substring(PREFIX.length()));
  }

  /** Whether someone who writes a member of this name beside a token means to set options. */
  public static boolean isMistakenForOne(String member) {
    return isMeantForUs(member) || isNamedLikeOne(member) || member.equalsIgnoreCase("options");
  }

  public static String headerFor(String name) {
    return PREFIX + Text.trim(name).toLowerCase(Locale.ROOT).replace('_', '-').replace('.', '-');
  }

  /** These options, with the defaults in the place of those that are not set. */
  public Options over(Options defaults) {
    return new Options(
        at != null ? at : defaults.at,
        audience != null ? audience : defaults.audience,
        nonce != null ? nonce : defaults.nonce,
        purpose != null ? purpose : defaults.purpose,
        issuer != null ? issuer : defaults.issuer,
        formats != null ? formats : defaults.formats,
        kinds != null ? kinds : defaults.kinds,
        profile != null ? profile : defaults.profile,
        watch != null ? watch : defaults.watch,
        query != null ? query : defaults.query,
        transactionData != null ? transactionData : defaults.transactionData,
        responseUri != null ? responseUri : defaults.responseUri,
        jwkThumbprint != null ? jwkThumbprint : defaults.jwkThumbprint,
        once || defaults.once);
  }

  /** The headers that would set these options for a watch, which spends nothing. */
  public Map<String, String> toHeaders() {
    @Nullable Object[] values = {
      at,
      audience,
      nonce,
      purpose,
      issuer,
      formats,
      kinds,
      profile,
      watch,
      query,
      transactionData,
      responseUri,
      jwkThumbprint
    };
    Map<String, String> headers = new LinkedHashMap<>();
    for (int i = 0; i < values.length; i++) {
      Object value = values[i];
      if (value != null) {
        headers.put(
            PREFIX + NAMES.get(i),
            value instanceof Set<?> names
                ? names.stream().map(String::valueOf).collect(Collectors.joining(","))
                : value.toString());
      }
    }
    return headers;
  }

  /** This with one header applied, or {@link IllegalArgumentException} with the reason. */
  public Options with(String header, String value) {
    String name = header.startsWith(PREFIX) ? header.substring(PREFIX.length()) : "";
    if (!NAMES.contains(name)) {
      throw new IllegalArgumentException(
          "the known ones, in lower case, are " + PREFIX + String.join(", -", NAMES));
    }
    String trimmed = Text.trim(value);
    if (trimmed.isEmpty()) {
      throw new IllegalArgumentException("it is empty");
    }
    return new Options(
        name.equals("at") ? time(trimmed) : at,
        name.equals("audience") ? value : audience,
        name.equals("nonce") ? value : nonce,
        name.equals("purpose") ? relationship(trimmed) : purpose,
        name.equals("issuer") ? issuerName(trimmed) : issuer,
        name.equals("format") ? setOf(trimmed, Format.values()) : formats,
        name.equals("kind") ? setOf(trimmed, Kind.values()) : kinds,
        name.equals("profile") ? trimmed : profile,
        name.equals("watch") ? duration(trimmed) : watch,
        name.equals("query") ? trimmed : query,
        name.equals("transaction-data") ? trimmed : transactionData,
        name.equals("response-uri") ? value : responseUri,
        name.equals("jwk-thumbprint") ? thumbprint(trimmed) : jwkThumbprint,
        name.equals("once") ? flag(trimmed) : once);
  }

  private static boolean flag(String text) {
    boolean known = text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
    return Boolean.parseBoolean(readable(known ? text : null, "true or false"));
  }

  private static String thumbprint(String text) {
    return readable(text.matches("[\\w-]{43}=?") ? text : null, "a SHA-256 hash in base64url");
  }

  /** An issuer's name as a verdict gives it, or {@link IllegalArgumentException}. */
  public static String issuerName(String text) {
    if (text.regionMatches(true, 0, "did:", 0, 4)) {
      return readable(Did.parse(text), "a bare DID").toString();
    }
    return readable(
        text.contains(":") || text.contains("=") ? text : null,
        "a bare DID, a URL or a certificate's subject");
  }

  private static Instant time(String text) {
    Timestamp time = Timestamp.parse(text);
    return readable(
            time != null && time.zoned() ? time : null,
            "an RFC 3339 time, such as 2026-06-01T00:00:00Z")
        .instant();
  }

  private static Relationship relationship(String text) {
    Relationship relationship = Relationship.named(text);
    return readable(relationship, "one of " + List.of(Relationship.values()));
  }

  private static <T> Set<T> setOf(String text, T[] known) {
    Set<T> chosen = new TreeSet<>();
    for (String name : text.split(",", -1)) {
      chosen.add(
          readable(
              Arrays.stream(known)
                  .filter(each -> each.toString().equals(Text.trim(name)))
                  .findAny()
                  .orElse(null),
              "a list out of " + List.of(known)));
    }
    return chosen;
  }

  /** A month counts as 31 days, and a year as 366. */
  private static Duration duration(String text) {
    Duration withUnit = TimeSpan.parse(text);
    if (withUnit != null) {
      return withUnit;
    }
    String fault = "it is not a time such as 30m or 1h, or an ISO 8601 duration such as PT1H";
    Matcher parts = DURATION.matcher(text.toUpperCase(Locale.ROOT));
    try {
      if (parts.matches()) {
        Period period = Period.parse("P" + requireNonNullElse(parts.group(1), "0D"));
        return Duration.parse("P" + requireNonNullElse(parts.group(2), "T0S"))
            .plusDays(period.getYears() * 366L + period.getMonths() * 31L + period.getDays());
      }
    } catch (DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException(fault, e);
    }
    throw new IllegalArgumentException(fault);
  }

  private static <T> T readable(@Nullable T value, String expected) {
    if (value == null) {
      throw new IllegalArgumentException("it is not " + expected);
    }
    return value;
  }
}
