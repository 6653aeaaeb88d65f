package io.didstream.app.files;

import io.didstream.verifier.token.CopiedToken;
import org.jspecify.annotations.Nullable;

/**
 * Splits a file into JSON objects: one a line, pretty-printed, or the items of an array. It only
 * matches brackets, so that a malformed object does not spoil the ones after it.
 */
final class JsonSplitter {
  /** The text of one object, and the reason if it cannot be used. */
  record Value(long line, String text, @Nullable String fault) {}

  private final LineReader lines;
  private int depth;

  JsonSplitter(LineReader lines) {
    this.lines = lines;
  }

  /** The next object, or null at the end. */
  @Nullable Value next() {
    for (LineReader.Line line = lines.next(); line != null; line = lines.next()) {
      int start = line.skip(line.from(), "[],\u001a");
      if (start < line.whole().length()) {
        return line.whole().charAt(start) == '{'
            ? object(line, start)
            : new Value(line.number(), line.text(), strayText(line.whole().substring(start)));
      }
    }
    return null;
  }

  private static String strayText(String text) {
    if (text.startsWith("//") || text.startsWith("/*") || text.startsWith("#")) {
      return "is a comment, which JSON does not allow";
    } else if (text.startsWith("```")) {
      return "is a Markdown code fence; remove it";
    }
    return CopiedToken.startIn(text) == 0
        ? "is not a JSON object, but a token; give a file of tokens with no option before it"
        : "is not a JSON object";
  }

  private Value object(LineReader.Line first, int start) {
    // The usual object is one whole line, which need not be copied.
    if (start == 0 && !first.cut() && !first.marked()) {
      depth = 0;
      if (matchBrackets(first.whole(), 0) == first.whole().length() && depth == 0) {
        return new Value(first.number(), first.whole(), null);
      }
    }
    StringBuilder text = new StringBuilder();
    String fault = null;
    boolean pretty = first.skip(start + 1, "") == first.whole().length();
    depth = 0;
    for (LineReader.Line line = first; ; ) {
      int from = text.isEmpty() ? start : line.from();
      int end = matchBrackets(line.whole(), from);
      if (line.cut() || text.length() + end - line.from() > lines.maxLength()) {
        fault = "is longer than " + lines.maxLength() + " characters";
      } else {
        fault = line.isUndecodableBefore(end) ? "is not UTF-8; save the file as UTF-8" : fault;
        text.append(line.whole(), from, end);
      }
      if (depth == 0 || line.cut()) {
        if (end < line.whole().length()) {
          lines.pushBack(line.after(end));
        }
        return new Value(first.number(), text.toString(), fault);
      }
      line = lines.next();
      if (line == null || startsAnother(line, start - first.from(), pretty)) {
        if (line != null) {
          lines.pushBack(line);
        }
        return new Value(
            first.number(), text.toString(), "is not whole: a closing bracket or quote is missing");
      }
      if (fault == null) {
        text.append('\n');
      }
    }
  }

  /** Detects a missing bracket: an object indented no deeper than the open one is a new object. */
  private static boolean startsAnother(LineReader.Line line, int indent, boolean pretty) {
    int start = line.skip(0, "");
    return line.opensAnObject()
        && (start <= indent || (!pretty && line.whole().startsWith("{\"key\"", start)));
  }

  /** Follows brackets outside strings, to the end of the object or of the line. */
  private int matchBrackets(String line, int from) {
    for (int i = from; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == '"') {
        i = endOfString(line, i);
      } else if (c == '{' || c == '[') {
        depth++;
      } else if ((c == '}' || c == ']') && --depth == 0) {
        return i + 1;
      }
    }
    return line.length();
  }

  private static int endOfString(String line, int start) {
    for (int at = line.indexOf('"', start + 1); at >= 0; at = line.indexOf('"', at + 1)) {
      int escapes = 0;
      while (line.charAt(at - 1 - escapes) == '\\') {
        escapes++;
      }
      if (escapes % 2 == 0) {
        return at;
      }
    }
    return line.length();
  }
}
