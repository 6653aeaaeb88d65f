package io.didstream.app.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.verifier.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One item of an input file. */
public sealed interface Entry {
  /** The line on which it starts. */
  long line();

  /**
   * A record.
   *
   * @param key its text; for a key that is not a string, its JSON
   * @param keyJson the key as JSON
   * @param keyBytes the key as a record has it
   */
  record Item(
      long line,
      @Nullable String key,
      @Nullable String keyJson,
      byte @Nullable [] value,
      List<Request.Header> headers,
      byte @Nullable [] keyBytes)
      implements Entry {
    /** One whose key is text. */
    public Item(
        long line,
        @Nullable String key,
        @Nullable String keyJson,
        byte @Nullable [] value,
        List<Request.Header> headers) {
      this(line, key, keyJson, value, headers, key == null ? null : key.getBytes(UTF_8));
    }

    public static Item of(long line, String value) {
      return new Item(line, null, null, value.getBytes(UTF_8), List.of());
    }
  }

  /** Input that is not a record. The reason completes a sentence that starts "Line 3 of FILE". */
  record Unreadable(long line, String reason) implements Entry {}
}
