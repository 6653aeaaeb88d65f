package io.didstream.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.topology.PipelineSettings;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The settings that name topics, as far as they can be judged without a cluster. */
class TopicSettingsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          run --tokens-topic a,b --pass-topic b | b cannot be both tokens-topic and pass-topic
          run --tokens-topic a --invalid-topic a | a cannot be both tokens-topic and invalid-topic
          run --valid-topic a --pass-topic a | both valid-topic and pass-topic
          run --indeterminate-topic a --retractions-topic a | both indeterminate-topic and retractions-topic
          run --pass-topic didstream.retractions | both retractions-topic and pass-topic
          run --tokens-topic didstream.verdicts.valid | both tokens-topic and valid-topic
          run --tokens-topic a --pass-topic didstream.tokens | didstream's topic for tokens
          run --pass-topic didstream.did-resolutions | an internal topic
          run --pass-topic didstream.status-lists.repair | an internal topic
          run --tokens-topic didstream.once | an internal topic
          run --tokens-topic didstream.inbox | an internal topic
          run --valid-topic didstream.replays | an internal topic
          run --tokens-topic __consumer_offsets | an internal topic
          run --pass-topic my-didstream-waiting-changelog --kafka application.id=my | an internal topic
          run --tokens-topic a,a | names a twice
          run --tokens-topic a,,b | is not a topic's name
          run --pass-topic a/b | is not a topic's name
          run --tokens-topic a --start-from now | earliest or latest
          run --start-from latest | only to the topics that tokens-topic names
          run --demo --pass-topic a | cannot go with
          send --tokens-topic a --audience x ../examples/login.jwt | header-options=true
          """)
  void shouldRefuseWithStatusTwo(String command, String words) {
    Run.of((Object[]) command.split(" ", -1)).assertFailed(2, words);
  }

  @Test
  void shouldPrintASetupThatOnlyReadsAnOwnInput() {
    Run run =
        Run.of(
            (Object[])
                "doctor --print-setup --tokens-topic orders --pass-topic trusted --valid-topic all --invalid-topic all"
                    .split(" ", -1));
    assertThat(run.out().lines().filter(line -> line.contains(" orders")))
        .singleElement()
        .asString()
        .containsOnlyOnce("--operation")
        .contains("kafka-acls.sh", "--operation Read");
    assertThat(run.out().lines().filter(line -> line.startsWith("kafka-topics.sh")).toList())
        .satisfiesOnlyOnce(line -> assertThat(line).contains("--topic all "))
        .satisfiesOnlyOnce(line -> assertThat(line).contains("--topic trusted "))
        .noneMatch(line -> line.contains("didstream.tokens"));
  }

  @Test
  void shouldTrustHeadersByDefaultOnlyWhereNobodyElseWrites() {
    PipelineSettings released = PipelineSettings.defaults();
    assertThat(released.headerOptions()).isTrue();
    assertThat(released.withTokensTopics(List.of("a")).headerOptions()).isFalse();
    assertThat(released.withPassTopic("a").headerOptions()).isFalse();
    assertThat(released.withHeaderOptions(true).withPassTopic("a").headerOptions()).isTrue();
  }
}
