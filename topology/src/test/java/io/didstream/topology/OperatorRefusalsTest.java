package io.didstream.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperatorRefusalsTest {
  private static OperatorDrive app(Map<String, ?> own) {
    return new OperatorDrive(PipelineSettings.defaults(), own);
  }

  @ParameterizedTest
  @CsvSource({
    "processing.guarantee, at_least_once, processing.guarantee",
    "group.protocol, streams, group.protocol",
    "application.id, a shop, application.id",
    "max.request.size, 500000, max.request.size",
    "producer.max.request.size, 500000, max.request.size",
    "producer.buffer.memory, 500000, buffer.memory",
    "global.consumer.isolation.level, read_uncommitted, global.consumer.isolation.level",
    "restore.consumer.isolation.level, read_uncommitted, restore.consumer.isolation.level",
    "main.consumer.isolation.level, read_uncommitted, main.consumer.isolation.level",
    "topic.cleanup.policy, 'compact,delete', topic.cleanup.policy",
    "max.task.idle.ms, 30000, max.task.idle.ms",
    "producer.transaction.timeout.ms, 1000, transaction.timeout.ms",
  })
  void shouldRefuseASettingByName(String setting, String value, String named) {
    assertThatThrownBy(() -> app(Map.of(setting, value)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(named + " must");
  }

  @Test
  void shouldNameAllSettingsAtOnce() {
    assertThatThrownBy(
            () ->
                app(
                    Map.of(
                        "commit.interval.ms", 30_000,
                        "producer.transaction.timeout.ms", 60_000,
                        "max.request.size", 1000)))
        .hasMessageContainingAll("commit.interval.ms must", "max.request.size must");
  }

  @Test
  void shouldChangeNoSetting() {
    Map<String, ?> own = Map.of("max.task.idle.ms", 500);
    OperatorDrive app = app(own);
    app.verify("buyer", app.stream("orders"));
    assertThat(app.properties).isEqualTo(OperatorDrive.properties(own));
  }

  @Test
  void shouldCheckTheSettingsThatAFrameworkGivesLater() {
    OperatorDrive app = app(Map.of());
    for (var changed :
        Map.of("application.id", "other", "processing.guarantee", "at_least_once").entrySet()) {
      Properties later = OperatorDrive.properties(Map.ofEntries(changed));
      assertThatThrownBy(
              () ->
                  app.didstream.createStreams(
                      app.builder.build(), later, new DefaultKafkaClientSupplier()))
          .isInstanceOf(ConfigException.class)
          .hasMessageContaining(changed.getKey());
    }
  }

  @Test
  void shouldRefuseANameThatIsTakenOrCouldClash() {
    OperatorDrive app = app(Map.of());
    KStream<String, String> orders = app.stream("orders");
    app.verify("buyer", orders);
    assertThatThrownBy(() -> app.verify("buyer", orders)).hasMessageContaining("is taken");
    assertThatThrownBy(() -> app.verify("buyer.once", orders)).hasMessageContaining("hyphens");
  }

  @Test
  void shouldRefuseTheRetractionsOfAnotherStream() {
    OperatorDrive app = app(Map.of());
    var filtered = app.verify("buyer", app.stream("orders")).filter((key, value) -> true);
    assertThatThrownBy(() -> app.didstream.retractions(filtered))
        .hasMessageContaining("that verify returned");
  }
}
