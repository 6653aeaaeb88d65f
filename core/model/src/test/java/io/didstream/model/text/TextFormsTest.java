package io.didstream.model.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextFormsTest {
  @ParameterizedTest
  @CsvSource({
    "2026-06-01T00:00:00Z, 2026-06-01T00:00:00Z, true",
    "2026-06-01t02:00:00+02:00, 2026-06-01T00:00:00Z, true",
    "2016-12-31T23:59:60Z, 2017-01-01T00:00:00Z, true",
    "2026-05-31T24:00:00Z, 2026-06-01T00:00:00Z, true",
    "2026-06-01T00:00:00.1234567891Z, 2026-06-01T00:00:00.123456789Z, true",
    "2026-06-01T00:00:00.5, 2026-06-01T00:00:00.500Z, false"
  })
  void shouldReadTimesAsTheyAreWritten(String text, Instant instant, boolean zoned) {
    assertThat(Timestamp.parse(text)).isEqualTo(new Timestamp(instant, zoned));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "2026-06-01",
        "2026-02-30T00:00:00Z",
        "2026-06-01T24:00:01Z",
        "2026-06-01T00:00:00+24:00",
        "1780000000"
      })
  void shouldRefuseATimeThatIsNoTime(String text) {
    assertThat(Timestamp.parse(text)).isNull();
  }

  @Test
  void shouldDecodeWhatItEncodedInBase58() {
    assertThat(Base58.encode("Hello World!".getBytes(UTF_8))).isEqualTo("2NEpo7TZRRrLZSi2U");
    Random random = new Random(58);
    for (int i = 0; i < 500; i++) {
      byte[] bytes = new byte[random.nextInt(i % 2 == 0 ? 70 : 400)];
      random.nextBytes(bytes);
      Arrays.fill(bytes, 0, Math.min(bytes.length, random.nextInt(3)), (byte) 0);
      assertThat(Base58.decode(Base58.encode(bytes))).isEqualTo(bytes);
      String largest = "z".repeat(i);
      assertThat(Base58.encode(Base58.decode(largest))).isEqualTo(largest);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "2O", "22222l", "2 2", "2\u0131"})
  void shouldRefuseWhatIsNoDigitOfBase58(String text) {
    assertThatThrownBy(() -> Base58.decode(text)).hasMessage("not base 58");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"a\":1,\"a\":1}",
        "{\"a\":1,\"\\u0061\":2}",
        "[{\"b\":null,\"b\":1}]",
        "{} {}",
        "{'a':1}",
        "[1,]",
        ""
      })
  void shouldRefuseJsonThatParsersReadDifferently(String text) {
    assertThatThrownBy(() -> Json.parse(text, 64))
        .isInstanceOfSatisfying(JsonException.class, e -> assertThat(e.pastLimit()).isFalse());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void shouldDecodeWithOrWithoutAByteOrderMark(String charset) {
    for (String mark : List.of("", "\uFEFF")) {
      assertThat(Text.decode((mark + "ey.é\r\n").getBytes(Charset.forName(charset))))
          .isEqualTo("ey.é");
    }
  }

  @Test
  void shouldShowControlCharactersAsEscapes() {
    assertThat(Text.printable("a\n\033[2J\u202Eé")).isEqualTo("a\\u000a\\u001b[2J\\u202eé");
  }
}
