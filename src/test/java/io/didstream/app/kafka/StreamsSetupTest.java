package io.didstream.app.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.app.settings.Settings;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;

class StreamsSetupTest {
  private static long pollMillis(Map<String, String> kafka) {
    StreamsSetup setup = new StreamsSetup(Settings.load(null, Map.of(), Map.of(), kafka));
    return new StreamsConfig(setup.config(setup.pipeline(), "localhost:9092", Path.of(""), 1))
        .getLong(StreamsConfig.POLL_MS_CONFIG);
  }

  @Test
  void shouldPollNoLongerThanTheCommitInterval() {
    assertThat(pollMillis(Map.of())).isEqualTo(100);
    assertThat(pollMillis(Map.of("commit.interval.ms", "10"))).isEqualTo(10);
    assertThat(pollMillis(Map.of("commit.interval.ms", "0"))).isEqualTo(1);
  }

  @Test
  void shouldKeepTheOperatorsPollTime() {
    assertThat(pollMillis(Map.of("commit.interval.ms", "10", "poll.ms", "50"))).isEqualTo(50);
  }
}
