package io.didstream.app.process;

import static io.didstream.app.process.RepeatedWarnings.NETWORK_CLIENT;
import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.spi.FilterReply;
import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The log of a long-running command. It is off during start-up, so that a failure is one line. */
public final class Logging {
  private static final List<String> LEVELS = List.of("error", "warn", "info", "debug");

  /** Where Kafka's warnings matter to an operator; the rest of its warnings are routine. */
  private static final List<String> WARNING_LOGGERS =
      List.of(NETWORK_CLIENT, "org.apache.kafka.streams.KafkaStreams");

  private final Console console;
  private final boolean json;
  private final @Nullable Level level;

  /** An explicit {@code log-level} applies at once, also during start-up. */
  public Logging(Settings settings, Console console) {
    silence();
    this.console = console;
    json =
        settings
            .get(Setting.LOG_FORMAT, text -> oneOf(text, List.of("text", "json")))
            .equals("json");
    String asked =
        settings.get(Setting.LOG_LEVEL, text -> text.isEmpty() ? text : oneOf(text, LEVELS));
    level = asked.isEmpty() ? null : Level.toLevel(asked);
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setCharset(UTF_8);
    encoder.setLayout(new LogLayout(json));
    OutputStreamAppender<ILoggingEvent> appender = new OutputStreamAppender<>();
    appender.setContext(context());
    appender.setEncoder(encoder);
    appender.setOutputStream(console.err());
    appender.addFilter(new SecondClose());
    if (!Level.DEBUG.equals(level)) {
      appender.addFilter(new RepeatedWarnings(System::nanoTime));
    }
    appender.start();
    context().getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
    if (level != null) {
      set(Logger.ROOT_LOGGER_NAME, level);
      // Below this level Jetty quotes requests, with their tokens.
      set("org.eclipse.jetty", Level.ERROR);
    }
  }

  /** The embedded broker closes one of its own clients twice on a clean stop, and warns of it. */
  private static final class SecondClose extends Filter<ILoggingEvent> {
    @Override
    public FilterReply decide(ILoggingEvent event) {
      return event.getLoggerName().equals(NETWORK_CLIENT)
              && String.valueOf(event.getMessage()).endsWith("that has already been closed.")
          ? FilterReply.DENY
          : FilterReply.NEUTRAL;
    }
  }

  private static String oneOf(String text, List<String> known) {
    if (!known.contains(text.toLowerCase(Locale.ROOT))) {
      throw new IllegalArgumentException("it is not one of " + known);
    }
    return text.toLowerCase(Locale.ROOT);
  }

  public static void silence() {
    set(Logger.ROOT_LOGGER_NAME, Level.OFF);
  }

  /** Ends the silence of start-up, by setting the default levels. */
  public void start() {
    if (level == null) {
      set(Logger.ROOT_LOGGER_NAME, Level.ERROR);
      set("io.didstream", Level.INFO);
      // Streams' own assignor logs each rebalance under the name of this subclass.
      set("io.didstream.app.kafka.SubscriptionAssignor", Level.ERROR);
      WARNING_LOGGERS.forEach(name -> set(name, Level.WARN));
    }
  }

  /**
   * Prints a message at any log level. It may have several lines, and must hold no untrusted text.
   */
  public void announce(String text) {
    console.note(
        json
            ? event("INFO", text.strip().replaceAll(" *\n+ *", "; ").replaceAll(" +", " "))
            : text);
  }

  public void warn(String message) {
    report("WARN", message);
  }

  /** Runs a command, logs its failure if any, and returns the exit status. */
  public int run(Callable<Integer> command) {
    try {
      return command.call();
    } catch (Exception e) {
      CommandException failure = CommandException.from(e);
      report("ERROR", failure.line());
      return failure.exitStatus();
    }
  }

  private void report(String severity, String message) {
    if (json) {
      console.note(event(severity, message));
    } else {
      console.printError(message);
    }
  }

  private static String event(String severity, String message) {
    return LogLayout.lineOf(LogLayout.jsonOf(Instant.now(), severity, "didstream", message));
  }

  private static void set(String logger, Level level) {
    context().getLogger(logger).setLevel(level);
  }

  private static LoggerContext context() {
    return (LoggerContext) LoggerFactory.getILoggerFactory();
  }
}
