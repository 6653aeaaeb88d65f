package io.didstream.app.verify;

import io.didstream.app.settings.Parsers;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.model.text.Text;
import io.didstream.verifier.request.Options;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What a caller of {@code /v1/} may ask for, and how long it waits.
 *
 * @param forbidden the headers of the options that a caller may not set
 */
public record ApiSettings(Duration lookupTimeout, Set<String> forbidden) {
  private static final Duration LONGEST_TIMEOUT = Duration.ofMinutes(5);

  public static ApiSettings of(Settings settings) {
    return new ApiSettings(
        settings.get(Setting.HTTP_LOOKUP_TIMEOUT, ApiSettings::timeout),
        settings.get(
            Setting.HTTP_HEADER_OPTIONS,
            ApiSettings::allBut,
            Set.of(Setting.AT.header(), Setting.WATCH.header())));
  }

  private static Duration timeout(String text) {
    Duration timeout = Parsers.duration(text);
    if (timeout.isNegative() || timeout.compareTo(LONGEST_TIMEOUT) > 0) {
      throw new IllegalArgumentException("it must be from 0s to 5m");
    }
    return timeout;
  }

  private static Set<String> allBut(String text) {
    List<String> allowed =
        text.isEmpty() || text.equalsIgnoreCase("none")
            ? List.of()
            : Parsers.list(text.toLowerCase(Locale.ROOT).replace("didstream-", ""));
    for (String name : allowed) {
      if (!Options.NAMES.contains(name)) {
        throw new IllegalArgumentException(
            "'" + Text.clip(name) + "' is no option; give none, or some of " + Options.NAMES);
      }
    }
    return Options.NAMES.stream()
        .filter(name -> !allowed.contains(name))
        .map(Options::headerFor)
        .collect(Collectors.toUnmodifiableSet());
  }
}
