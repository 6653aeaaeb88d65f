package io.didstream.serdes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.ShortSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventSigningTest {
  private final EventSigning signing =
      new EventSigning("signature", (key, value) -> Arrays.toString(key) + Arrays.toString(value));
  private final Serializer<Short> keys = signing.ofKeys(new ShortSerializer());
  private final Serializer<Short> values = signing.ofValues(new ShortSerializer());
  private final Headers headers = new RecordHeaders();

  @ParameterizedTest
  @CsvSource({"1, '[0, 1][0, 2]'", ", 'null[0, 2]'"})
  void shouldLeaveOnlyTheSignatureOfTheBytesThatAreSent(Short key, String signed) {
    headers.add("signature", new byte[1]);
    keys.serialize("orders", headers, key);
    assertThat(values.serialize("orders", headers, (short) 2)).containsExactly(0, 2);
    assertThat(headers)
        .extracting(header -> header.key() + "=" + new String(header.value(), UTF_8))
        .containsExactly("signature=" + signed);
  }

  @Test
  void shouldRefuseToSignWithoutTheKey() {
    assertThatThrownBy(() -> values.serialize("orders", headers, (short) 2))
        .hasMessageContaining("wrap the key's serializer");
  }

  @Test
  void shouldRefuseATombstone() {
    keys.serialize("orders", headers, (short) 1);
    assertThatThrownBy(() -> values.serialize("orders", headers, null))
        .hasMessageContaining("null value");
  }
}
