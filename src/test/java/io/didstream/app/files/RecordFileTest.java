package io.didstream.app.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RecordFileTest {
  private static final List<String> MEMBERS =
      List.of(
          """
          "key":"k"
          "key" : "é😀"
          "key":7
          "key":null
          "value":"a.b.c"
          "value":""
          "value":"名"
          "value":{"a": 1}
          "value":null
          "valueBase64":"YQ"
          "headers":{}
          "headers":{"b":"1","a":"é"}
          "headers":{"a":"1","a":"2"}
          "headers":{"a":true}
          "headers":["a"]
          "headers":null
          "header":{}
          "nonce":"n"\
          """
              .split("\n"));

  /** A member that means nothing keeps a record off the fast path. */
  @Test
  void shouldReadARecordTheSameOnTheFastPathAndOffIt() {
    Random random = new Random(16);
    int items = 0;
    for (int i = 0; i < 2000; i++) {
      String members =
          Stream.generate(() -> MEMBERS.get(random.nextInt(MEMBERS.size())))
              .limit(1 + random.nextInt(3))
              .collect(Collectors.joining(","));
      Entry entry = RecordFile.entry(3, "{" + members + "}");
      assertThat(entry)
          .as(members)
          .usingRecursiveComparison()
          .isEqualTo(RecordFile.entry(3, "{" + members + ",\"partition\":0}"));
      items += entry instanceof Entry.Item ? 1 : 0;
    }
    assertThat(items).isGreaterThan(400);
  }
}
