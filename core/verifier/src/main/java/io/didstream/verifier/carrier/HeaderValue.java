package io.didstream.verifier.carrier;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.didstream.model.text.CborText;
import io.didstream.model.text.Text;
import io.didstream.verifier.problem.Refusal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the token in a record's header. */
public final class HeaderValue {
  private static final String BEARER = "Bearer";

  private HeaderValue() {}

  /** The token, given the values of all the record's headers of that name. */
  public static byte[] tokenIn(String name, List<byte @Nullable []> values) throws Refusal {
    if (values.size() != 1) {
      // Kafka's clients differ in whether they give a consumer the first or the last.
      throw Refusal.malformed(
          values.isEmpty()
              ? "The record has no header " + Text.clip(name) + ", where token-from expects a token"
              : "The record has the header " + Text.clip(name) + " more than once; send it once");
    }
    byte[] value = values.get(0);
    byte[] token = value == null ? new byte[0] : bare(value);
    if (token.length == 0) {
      throw Refusal.malformed("The header " + Text.clip(name) + " holds no token");
    }
    return token;
  }

  /**
   * Drops the scheme of RFC 6750, section 2.1, white space, and the quotes that a JSON header
   * mapper adds, so that a token has one hash however it is sent.
   */
  private static byte[] bare(byte[] value) {
    if (CborText.startsRaw(value)) {
      return value;
    }
    // This charset maps each byte to one character and back.
    String text = new String(value, ISO_8859_1).strip();
    if (text.startsWith("\"")
        && text.indexOf('"', 1) == text.length() - 1
        && text.indexOf('\\') < 0) {
      text = text.substring(1, text.length() - 1).strip();
    }
    if (text.regionMatches(true, 0, BEARER, 0, BEARER.length())
        && (text.length() == BEARER.length()
            || Character.isWhitespace(text.charAt(BEARER.length())))) {
      text = text.substring(BEARER.length()).strip();
    }
    return text.length() == value.length ? value : text.getBytes(ISO_8859_1);
  }

  /** Whether it is a compact JWS with nothing between its two dots (RFC 7515, appendix F). */
  public static boolean isDetachedJws(byte[] token) {
    String text = new String(token, ISO_8859_1);
    int dot = text.indexOf('.');
    return dot > 0
        && text.lastIndexOf('.') == dot + 1
        && !text.startsWith("{")
        && !CborText.startsRaw(token);
  }
}
