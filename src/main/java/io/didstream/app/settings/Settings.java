package io.didstream.app.settings;

import io.didstream.app.console.CommandException;
import io.didstream.model.text.Text;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The settings in force. A flag wins over a variable, and a variable over the file. */
public final class Settings {
  private static final String VARIABLE_PREFIX = "DIDSTREAM_";
  private static final String CONFIG_VARIABLE = VARIABLE_PREFIX + "CONFIG";
  private static final String KAFKA_PREFIX = "kafka.";

  private static final Map<String, Setting> BY_KEY =
      Arrays.stream(Setting.values()).collect(Collectors.toMap(Setting::key, s -> s));

  /** A value and the flag, variable or file that it came from, for error messages. */
  private record Given(String value, String origin) {}

  private final Map<Setting, Given> given = new EnumMap<>(Setting.class);
  private final Map<String, String> kafka = new TreeMap<>();

  private Settings() {}

  public static Settings load(
      @Nullable String file,
      Map<String, String> environment,
      Map<Setting, String> flags,
      Map<String, String> kafkaFlags) {
    Settings settings = new Settings();
    String path = file != null ? file : environment.get(CONFIG_VARIABLE);
    if (path != null) {
      SettingsFile.read(path)
          .forEach((key, value) -> settings.set(key, value, key + " in " + path));
      settings.given.replaceAll(
          (setting, given) ->
              setting.isPath()
                  ? new Given(SettingsFile.locate(given.value(), path), given.origin())
                  : given);
      settings.kafka.replaceAll(
          (key, value) -> key.endsWith(".location") ? SettingsFile.locate(value, path) : value);
    }
    new TreeMap<>(environment).forEach(settings::setVariable);
    flags.forEach(
        (setting, value) -> settings.given.put(setting, new Given(value, setting.flag())));
    settings.kafka.putAll(kafkaFlags);
    return settings;
  }

  private void setVariable(String name, String value) {
    if (name.startsWith(VARIABLE_PREFIX) && !name.equals(CONFIG_VARIABLE)) {
      String key = name.substring(VARIABLE_PREFIX.length()).toLowerCase(Locale.ROOT);
      set(key.replace('_', key.startsWith("kafka_") ? '.' : '-'), value, name);
    }
  }

  private void set(String key, String value, String origin) {
    String trimmed = Text.trim(value);
    if (key.startsWith(KAFKA_PREFIX)) {
      kafka.put(key.substring(KAFKA_PREFIX.length()), trimmed);
      return;
    }
    Setting setting = BY_KEY.get(key);
    if (setting == null) {
      throw CommandException.usage(
          "Unknown setting " + Text.clip(origin) + SpellChecker.hint(key, BY_KEY.keySet()));
    }
    given.put(setting, new Given(trimmed.replaceFirst("^([\"'])(.*)\\1$", "$2"), origin));
  }

  /** Sets a value, whatever was given. */
  public void force(Setting setting, String value) {
    given.put(setting, new Given(value, setting.key()));
  }

  /** Sets a value, unless one was given. */
  public void suggest(Setting setting, String value) {
    given.putIfAbsent(setting, new Given(value, setting.key()));
  }

  public boolean isGiven(Setting setting) {
    return given.containsKey(setting);
  }

  public boolean isFlag(Setting setting) {
    Given value = given.get(setting);
    return value != null && value.origin().equals(setting.flag());
  }

  /** Parses a setting's value or default. A parse error becomes a usage error that names it. */
  public <T> T get(Setting setting, Function<String, T> parser) {
    Given value = given.getOrDefault(setting, new Given(setting.defaultValue(), setting.key()));
    try {
      return parser.apply(value.value());
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(
          "Cannot use "
              + (setting.isSecret() || setting == Setting.PROXY
                  ? "the value"
                  : "'" + Text.clip(value.value()) + "'")
              + " for "
              + value.origin()
              + ": "
              + e.getMessage());
    }
  }

  /** Parses a setting's value, or returns {@code absent} if none was given. */
  public <T> T get(Setting setting, Function<String, T> parser, T absent) {
    return isGiven(setting) ? get(setting, parser) : absent;
  }

  public boolean isOn(Setting setting) {
    return get(setting, Parsers::flag);
  }

  /** The settings to pass to Kafka, without their prefix. */
  Map<String, String> kafka() {
    return Collections.unmodifiableMap(kafka);
  }
}
