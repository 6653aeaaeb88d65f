package io.didstream.topology;

import static io.didstream.testkit.Fixtures.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.model.verdict.Source;
import io.didstream.verifier.Request;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.Properties;
import org.junit.jupiter.api.Test;

/** Reads the values that the operator has kept in its stores and topics, in each format so far. */
class OperatorFormatsTest {
  private static byte[] stored(String name) throws IOException {
    Properties all = new Properties();
    try (InputStream in =
        OperatorFormatsTest.class.getResourceAsStream("/operator-formats.properties")) {
      all.load(in);
    }
    return Base64.getDecoder().decode(all.getProperty(name));
  }

  private static void assertIsTheLabel(byte[] stored) {
    RecordLabel label = RecordLabel.of(stored);
    assertThat(label.task()).isEqualTo(2);
    assertThat(label.timestamp()).isEqualTo(1000);
    assertThat(label.key()).isEqualTo(bytes("k"));
    assertThat(label.serdeHeaders().lastHeader("schema").value()).isEqualTo(bytes("7"));
  }

  private static void assertIsTheOrder(TokenRecord token) {
    assertIsTheLabel(token.key());
    assertThat(token.value()).isNull();
    assertThat(token.source()).isEqualTo(new Source("orders", 2, 40));
    assertThat(token.headers().lastHeader("trace").value()).isEqualTo(bytes("t"));
    Request request = token.request();
    assertThat(request.token()).isEqualTo(bytes("a.b.c"));
    assertThat(request.source()).isEqualTo(new Source("ids", 2, 41));
    assertThat(request.headers())
        .extracting(Request.Header::name)
        .containsExactly("didstream-once");
  }

  @Test
  void shouldReadAWaitingRecord() throws IOException {
    WaitingToken waiting = WaitingToken.of(stored("waiting.2"));
    assertIsTheOrder(waiting.record());
    assertThat(waiting.deadline()).isEqualTo(31_000);
    assertThat(waiting.awaited()).containsExactly(new EntryId(8, 9));
    assertThat(waiting.toBytes()).isEqualTo(stored("waiting.2"));
  }

  @Test
  void shouldReadARecordThatWasHandedOver() throws IOException {
    SingleUse.HandOver handed = SingleUse.HandOver.of(stored("hand-over.2"));
    assertIsTheOrder(handed.token());
    assertThat(handed.token().handedTo()).isEqualTo(3);
    assertThat(handed.toBytes()).isEqualTo(stored("hand-over.2"));
  }

  @Test
  void shouldReadAnAnswer() throws IOException {
    OperatorTick.Answer answer = new OperatorTick(stored("answer.1")).answer();
    assertIsTheLabel(answer.label());
    assertThat(answer.isRetraction()).isFalse();
    assertThat(answer.value()).isEqualTo(bytes("v"));
    assertThat(answer.json()).isEqualTo(bytes("{}"));
  }
}
