package io.didstream.app.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.app.files.WholeFile;
import io.didstream.signer.TokenSigner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code sign} for a signed event. */
final class EventOptions {
  @Option(
      names = "--detached",
      description =
          "Sign an event: the file's bytes are a record's value, and the output goes in a header.")
  private boolean detached;

  @Option(
      names = "--record-key",
      paramLabel = "TEXT",
      description = "The key of the event's record, if it has one.")
  private @Nullable String key;

  @Option(
      names = "--record-key-file",
      paramLabel = "FILE",
      description = "A file of that key's bytes, if they are no text.")
  private @Nullable String keyFile;

  boolean isDetached() {
    return detached;
  }

  void requireUsable(boolean otherKindAsked) {
    if (!detached && (key != null || keyFile != null)) {
      throw CommandException.usage("A record's key goes with --detached");
    }
    if (detached && otherKindAsked) {
      throw CommandException.usage(
          "--detached signs a record's bytes, so it cannot go with --as, --general or a status");
    }
    if (key != null && keyFile != null) {
      throw CommandException.usage("Give either --record-key or --record-key-file, not both");
    }
    if ("-".equals(keyFile)) {
      throw CommandException.usage(
          "Give --record-key-file a file; standard input is for the value");
    }
    // The JVM puts this in the place of an argument's bytes that the locale cannot decode.
    if (key != null && key.contains("\uFFFD")) {
      throw CommandException.usage(
          "--record-key is not text in this locale; give its bytes with --record-key-file");
    }
  }

  String sign(TokenSigner signer, byte[] value, ObjectNode claims, Console console) {
    byte[] recordKey =
        keyFile != null
            ? WholeFile.bytes(keyFile, console)
            : key == null ? null : key.getBytes(UTF_8);
    String signature = signer.event(recordKey, value, claims);
    if (value.length > 0 && value[value.length - 1] == '\n') {
      console.note("The signature covers the final line break, so the record's value must have it");
    }
    return signature;
  }
}
