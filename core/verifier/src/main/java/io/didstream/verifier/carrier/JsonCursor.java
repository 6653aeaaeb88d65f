package io.didstream.verifier.carrier;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.text.Text;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Limits;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * Moves through a record's value, and holds all that it passes to RFC 8259. Jackson takes three
 * times as long to skip JSON, since it decodes every name and number on the way.
 */
final class JsonCursor {
  private final byte[] json;
  private final Limits limits;
  private final int maxDepth;
  private final int start;
  private int at;
  private int depth;
  private boolean beyondAscii;
  private boolean lastStringHadEscapes;

  JsonCursor(byte[] json, int start, Limits limits) {
    this.json = json;
    this.start = start;
    this.limits = limits;
    maxDepth = limits.of(Bound.NESTING);
    at = start;
  }

  /** The next byte that is not white space, or -1 at the end. */
  int peek() {
    int next = current();
    while (next == ' ' || next == '\n' || next == '\r' || next == '\t') {
      at++;
      next = current();
    }
    return next;
  }

  /** Enters the object or array that {@link #peek} has shown, and says whether it has an item. */
  boolean enter(char close) throws Refusal {
    at++;
    if (++depth > maxDepth) {
      limits.require(Bound.NESTING, depth, "The record's value nests {} deep");
    }
    return !leave(close);
  }

  /** After an item, says whether another follows. */
  boolean next(char close) throws Refusal {
    if (leave(close)) {
      return false;
    }
    expect(',');
    return true;
  }

  private boolean leave(char close) {
    if (peek() != close) {
      return false;
    }
    at++;
    depth--;
    return true;
  }

  /** Reads a member's name, and moves to its value. */
  String name() throws Refusal {
    int from = skipString();
    String name =
        lastStringHadEscapes ? unescaped(from) : new String(json, from + 1, at - from - 2, UTF_8);
    expect(':');
    return name;
  }

  /** Reads a string's content, as UTF-8. */
  byte[] string() throws Refusal {
    int from = skipString();
    if (!lastStringHadEscapes) {
      return Arrays.copyOfRange(json, from + 1, at - 1);
    }
    String text = unescaped(from);
    // Half a surrogate pair would be verified as a question mark.
    if (!UTF_8.newEncoder().canEncode(text)) {
      throw Refusal.malformed("The string that holds the token is not Unicode");
    }
    return text.getBytes(UTF_8);
  }

  private String unescaped(int from) throws Refusal {
    return limits.parse(new String(json, from, at - from, UTF_8), "The record's value").asText();
  }

  /** Reads a value's bytes as they stand. */
  byte[] bytes() throws Refusal {
    peek();
    int from = at;
    skip();
    return Arrays.copyOfRange(json, from, at);
  }

  /** Moves past one value. */
  void skip() throws Refusal {
    switch (peek()) {
      case '"' -> skipString();
      case '{' -> {
        for (boolean more = enter('}'); more; more = next('}')) {
          skipString();
          expect(':');
          skip();
        }
      }
      case '[' -> {
        for (boolean more = enter(']'); more; more = next(']')) {
          skip();
        }
      }
      case 't' -> skipWord("true");
      case 'f' -> skipWord("false");
      case 'n' -> skipWord("null");
      default -> skipNumber();
    }
  }

  /** Must be called last, since only now is the encoding checked. */
  void requireEnd() throws Refusal {
    if (peek() >= 0) {
      throw Refusal.malformed("The record's value has more text after its JSON");
    }
    if (beyondAscii && Text.utf8(Arrays.copyOfRange(json, start, json.length)) == null) {
      throw Refusal.malformed("The record's value is not UTF-8");
    }
  }

  /** Returns the index of its opening quote. */
  private int skipString() throws Refusal {
    expect('"');
    int from = at - 1;
    lastStringHadEscapes = false;
    while (true) {
      int i = at;
      while (i < json.length && json[i] >= ' ' && json[i] != '"' && json[i] != '\\') {
        i++;
      }
      at = i;
      if (take('"')) {
        return from;
      } else if (take('\\')) {
        lastStringHadEscapes = true;
        skipEscape();
      } else {
        require(current() >= 0x80);
        beyondAscii = true;
        at++;
      }
    }
  }

  private void skipEscape() throws Refusal {
    if (take('u')) {
      for (int end = at + 4; at < end; at++) {
        require(HexFormat.isHexDigit(current()));
      }
    } else {
      require("\"\\/bfnrt".indexOf(current()) >= 0);
      at++;
    }
  }

  private void skipWord(String word) throws Refusal {
    for (int i = 0; i < word.length(); i++) {
      require(take(word.charAt(i)));
    }
  }

  private void skipNumber() throws Refusal {
    take('-');
    if (!take('0')) {
      skipDigits();
    }
    if (take('.')) {
      skipDigits();
    }
    if (take('e') || take('E')) {
      if (!take('+')) {
        take('-');
      }
      skipDigits();
    }
  }

  private void skipDigits() throws Refusal {
    int from = at;
    while (current() >= '0' && current() <= '9') {
      at++;
    }
    require(at > from);
  }

  private void expect(char mark) throws Refusal {
    require(peek() == mark);
    at++;
  }

  private boolean take(char wanted) {
    if (current() != wanted) {
      return false;
    }
    at++;
    return true;
  }

  private int current() {
    return at < json.length ? json[at] & 0xff : -1;
  }

  private void require(boolean wellFormed) throws Refusal {
    if (!wellFormed) {
      throw Refusal.malformed(
          "The record's value is not JSON in UTF-8 (at byte "
              + (at + 1)
              + "), which token-from expects");
    }
  }
}
