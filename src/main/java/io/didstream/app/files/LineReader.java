package io.didstream.app.files;

import io.didstream.app.console.CommandException;
import io.didstream.app.console.Console;
import io.didstream.model.text.CborText;
import io.didstream.model.text.Text;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The lines of a file or of standard input, in any Unicode encoding and in bounded memory. */
public final class LineReader implements Closeable {
  /** Replaces undecodable bytes. It is a lone surrogate, which valid text never contains. */
  private static final char UNDECODABLE = '\uDFFF';

  /**
   * One line, without its end.
   *
   * @param from where the part starts that has not been read; one line can hold many records
   * @param cut whether it was longer than the limit, and only its start is here
   * @param marked whether any of it may have been undecodable
   */
  public record Line(long number, String whole, int from, boolean cut, boolean marked) {
    Line(long number, String whole, boolean cut) {
      this(number, whole, 0, cut, whole.indexOf(UNDECODABLE) >= 0);
    }

    Line after(int end) {
      return new Line(number, whole, end, cut, marked);
    }

    String text() {
      return whole.substring(from);
    }

    /** The first index from {@code start} whose character is not a space or in {@code marks}. */
    int skip(int start, String marks) {
      int at = start;
      while (at < whole.length()
          && (Text.isSpace(whole.charAt(at)) || marks.indexOf(whole.charAt(at)) >= 0)) {
        at++;
      }
      return at;
    }

    boolean opensAnObject() {
      return whole.startsWith("{", skip(from, ""));
    }

    boolean isUndecodableBefore(int end) {
      for (int at = from; marked && at < end; at++) {
        if (whole.charAt(at) == UNDECODABLE
            && (at == 0 || !Character.isHighSurrogate(whole.charAt(at - 1)))) {
          return true;
        }
      }
      return false;
    }
  }

  /** Saves system calls: a reader takes 8 KiB at a time, and each time asks if there is more. */
  private static final class BlockInput extends BufferedInputStream {
    BlockInput(InputStream in) {
      super(in, 1 << 16);
    }

    @Override
    public synchronized int available() throws IOException {
      return pos < count ? count - pos : super.available();
    }
  }

  private final String name;
  private final Reader reader;
  private final int maxLength;
  private final Runnable beforeWaiting;
  private final char[] buffer = new char[1 << 16];
  private int position;
  private int end;
  private boolean afterReturn;
  private long number;
  private @Nullable Line pushedBack;

  private LineReader(String name, InputStream in, int maxLength, Runnable beforeWaiting)
      throws IOException {
    this.name = name;
    this.maxLength = maxLength;
    this.beforeWaiting = beforeWaiting;
    InputStream bytes = new BlockInput(in);
    bytes.mark(4);
    byte[] head = bytes.readNBytes(4);
    bytes.reset();
    // Raw CBOR has no lines, so the whole input is one, in the text that stands for those bytes.
    if (CborText.startsRaw(head)) {
      try (bytes) {
        reader = new StringReader(CborText.of(bytes.readNBytes(maxLength)));
      }
      return;
    }
    reader =
        new InputStreamReader(
            bytes,
            Text.charsetOf(head)
                .newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .replaceWith(String.valueOf(UNDECODABLE)));
  }

  /**
   * Opens a file, or standard input for {@code -}.
   *
   * @param beforeWaiting runs when a pipe has nothing more for now
   */
  public static LineReader open(
      String file, Console console, int maxLength, Runnable beforeWaiting) {
    try {
      if (file.equals("-")) {
        return new LineReader("standard input", console.in(), maxLength, beforeWaiting);
      }
      requireExists(file);
      // Unlike a channel, this stream can tell whether a named pipe has more.
      return new LineReader(file, new FileInputStream(file), maxLength, beforeWaiting);
    } catch (IOException | InvalidPathException e) {
      throw CommandException.usage("Cannot read " + file + ": " + CommandException.reason(e));
    }
  }

  public static void requireExists(String file) {
    try {
      if (!file.equals("-") && Files.notExists(Path.of(file))) {
        throw CommandException.usage("There is no file " + file);
      }
    } catch (InvalidPathException e) {
      throw CommandException.usage("Cannot read " + file + ": " + CommandException.reason(e));
    }
  }

  public String name() {
    return name;
  }

  int maxLength() {
    return maxLength;
  }

  /** Makes this the next line again. */
  void pushBack(Line line) {
    pushedBack = line;
  }

  /** The next line, or null at the end. */
  @Nullable Line next() {
    Line again = pushedBack;
    if (again != null) {
      pushedBack = null;
      return again;
    }
    StringBuilder text = new StringBuilder();
    long length = 0;
    while (position < end || fill()) {
      if (afterReturn) {
        afterReturn = false;
        position += buffer[position] == '\n' ? 1 : 0;
        continue;
      }
      int start = position;
      while (position < end && buffer[position] != '\n' && buffer[position] != '\r') {
        position++;
      }
      String part =
          String.valueOf(buffer, start, Math.min(position - start, maxLength - text.length()));
      length += position - start;
      if (position < end) {
        afterReturn = buffer[position++] == '\r';
        return new Line(
            ++number, text.isEmpty() ? part : text.append(part).toString(), length > maxLength);
      }
      text.append(part);
    }
    return length == 0 ? null : new Line(++number, text.toString(), length > maxLength);
  }

  private boolean fill() {
    try {
      if (!reader.ready()) {
        beforeWaiting.run();
      }
      position = 0;
      end = Math.max(0, reader.read(buffer));
      return end > 0;
    } catch (IOException e) {
      throw CommandException.because("Cannot read " + name, e);
    }
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
