package io.didstream.verifier.keys;

import io.didstream.model.text.Base58;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Pattern;
import org.bouncycastle.util.encoders.Base32;
import org.bouncycastle.util.encoders.DecoderException;

/** Text forms of bytes. Each throws {@link IllegalArgumentException} on a text that is not. */
public final class Encodings {
  private static final Pattern SPACE = Pattern.compile("\\s");

  private Encodings() {}

  /** Either alphabet, with or without padding and line breaks. */
  public static byte[] base64(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < '-' || c == '/') {
        return lenientBase64(text);
      }
    }
    return Base64.getUrlDecoder().decode(text);
  }

  private static byte[] lenientBase64(String text) {
    return Base64.getUrlDecoder()
        .decode(SPACE.matcher(text).replaceAll("").replace('+', '-').replace('/', '_'));
  }

  public static byte[] hex(String text) {
    return HexFormat.of()
        .parseHex(text.regionMatches(true, 0, "0x", 0, 2) ? text.substring(2) : text);
  }

  public static byte[] multibase(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("empty");
    }
    String digits = text.substring(1);
    return switch (text.charAt(0)) {
      case 'z' -> Base58.decode(digits);
      case 'u', 'U', 'm', 'M' -> base64(digits);
      case 'f', 'F' -> HexFormat.of().parseHex(digits);
      case 'b', 'B' -> base32(digits);
      default -> throw new IllegalArgumentException("unknown base");
    };
  }

  private static byte[] base32(String digits) {
    try {
      return Base32.decode(
          digits.toUpperCase(Locale.ROOT) + "=".repeat(Math.floorMod(-digits.length(), 8)));
    } catch (DecoderException e) {
      throw new IllegalArgumentException("not base 32", e);
    }
  }
}
