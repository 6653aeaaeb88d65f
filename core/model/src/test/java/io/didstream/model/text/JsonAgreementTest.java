package io.didstream.model.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The fast reader and writer beside Jackson, on seeded texts. */
class JsonAgreementTest {
  private static final int TEXTS = Integer.getInteger("didstream.json.texts", 30_000);
  private static final ObjectMapper JACKSON = new ObjectMapper();
  private static final List<String> STRINGS =
      Stream.of(
              "", "a", "b", "iss", "a b", "{[,:]}", "é", "名", "😀", "\ud83d", "\u007f", "\u2028",
              "\\n", "\\\"", "\\\\", "\\u0061", "\\u001f", "\\udc00")
          .map(text -> '"' + text + '"')
          .toList();
  private static final List<String> OTHER_SCALARS =
      List.of(
          """
          true false null 0 -0 7 -12 1748736000 999999999999999999 -99999999999999999 \
          -999999999999999999 9223372036854775807 9223372036854775808 1.10 -0.0 1e3 1E+99999999999\
          """
              .split(" "));
  private static final String DAMAGE = "\"\\{}[],:-+.0019eEtn/' \t\n\r\f\0\u001f\u00a0\ufeff\u0663";

  private final Random random = new Random(16);

  @Test
  void shouldReadOnlyWhatJacksonReadsTheSameWay() throws JsonException {
    int taken = 0;
    for (int i = 0; i < TEXTS; i++) {
      String text = damaged(value(3));
      int maxDepth = random.nextInt(5);
      JsonNode plain = PlainJsonReader.read(text, maxDepth);
      if (plain != null) {
        taken++;
        JsonNode expected = Json.parseWithJackson(text, maxDepth);
        // Equal trees have nodes of the same types, and equal texts have the same order.
        assertThat(plain).as(text).isEqualTo(expected).hasToString(expected.toString());
      }
    }
    assertThat(taken).isBetween(TEXTS / 10, TEXTS / 2);
  }

  @Test
  void shouldDeclineAMemberTwiceAndNestingPastTheLimit() {
    assertThat(PlainJsonReader.read("{\"a\":[{\"b\":null,\"c\":1}]}", 3)).isNotNull();
    assertThat(PlainJsonReader.read("{\"a\":[{\"b\":null,\"b\":1}]}", 3)).isNull();
    assertThat(PlainJsonReader.read("{\"a\":[{\"b\":null,\"c\":1}]}", 2)).isNull();
  }

  @Test
  void shouldWriteTreesAsJacksonDoes() throws IOException {
    int written = 0;
    for (int i = 0; i < TEXTS / 4; i++) {
      JsonNode tree;
      try {
        tree = Json.parse(value(3), 3);
      } catch (JsonException refused) {
        continue;
      }
      assertWrittenAlike(tree);
      written++;
    }
    assertThat(written).isGreaterThan(TEXTS / 8);
    assertWrittenAlike(
        JsonNodeFactory.instance
            .arrayNode()
            .add(MissingNode.getInstance())
            .add(new byte[] {1, -1})
            .add(1.5f)
            .add(7));
  }

  @Test
  void shouldWriteEveryCharacterAsJacksonDoes() throws IOException {
    StringBuilder all = new StringBuilder("😀");
    for (int c = 0; c <= Character.MAX_VALUE; c++) {
      all.append((char) c);
    }
    assertWrittenAlike(Json.object().put(all.toString(), all.toString()));
  }

  @Test
  void shouldKeepVerbatimJsonOnOneLineOfUtf8() {
    assertThat(JsonWriter.ofBytes(0).verbatim("{\r\n\"é😀\":\"\udc00\", \"n\":1.10}").toBytes())
        .asString(UTF_8)
        .isEqualTo("{  \"é😀\":\"\\udc00\", \"n\":1.10}");
  }

  private static void assertWrittenAlike(JsonNode tree) throws IOException {
    assertThat(JsonWriter.textOf(tree)).isEqualTo(tree.toString());
    assertThat(JsonWriter.ofBytes(0).tree(tree).toBytes())
        .isEqualTo(JACKSON.writeValueAsBytes(tree));
  }

  private String value(int depthLeft) {
    return switch (random.nextInt(depthLeft == 0 ? 2 : 5)) {
      case 0 -> spaced(oneOf(STRINGS));
      case 1 -> spaced(oneOf(OTHER_SCALARS));
      case 2 -> several("[", () -> value(depthLeft - 1), "]");
      default -> several("{", () -> spaced(oneOf(STRINGS)) + ":" + value(depthLeft - 1), "}");
    };
  }

  private String several(String opening, Supplier<String> part, String closing) {
    return Stream.generate(part)
        .limit(random.nextInt(4))
        .collect(Collectors.joining(",", spaced(opening), spaced(closing)));
  }

  private String spaced(String text) {
    return random.nextInt(8) > 0 ? text : " \n" + text + "\t\r";
  }

  private String oneOf(List<String> texts) {
    return texts.get(random.nextInt(texts.size()));
  }

  /** With up to two characters put in, taken out or replaced. */
  private String damaged(String json) {
    StringBuilder text = new StringBuilder(json);
    for (int left = random.nextInt(3); left > 0; left--) {
      int at = random.nextInt(text.length() + 1);
      int mark = random.nextInt(DAMAGE.length());
      text.replace(at, at + random.nextInt(2), DAMAGE.substring(mark, mark + random.nextInt(2)));
    }
    return text.toString();
  }
}
