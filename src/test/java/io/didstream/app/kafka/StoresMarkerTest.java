package io.didstream.app.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.didstream.app.process.DataFolder;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.StoresMarker;
import io.didstream.topology.TopicSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A run that does not call {@code noteCleanStop} was killed. */
class StoresMarkerTest {
  @TempDir private Path folder;
  @AutoClose private DataFolder data;
  private Instant now = Instant.parse("2026-03-01T00:00:00Z");
  private String topicIds = "topic";
  private Duration retention = Duration.ofDays(30);
  private @Nullable String bootId = "boot";
  private StoresMarker running;
  private Path global;
  private Path task;
  private Path processId;

  @BeforeEach
  void run() throws IOException {
    data = DataFolder.lock(folder);
    running = start();
    global = Files.createDirectories(data.stores().resolve("app/global"));
    task = Files.createDirectories(data.stores().resolve("app/0_1"));
    processId = Files.createFile(data.stores().resolve("app/kafka-streams-process-metadata"));
  }

  private StoresMarker start() throws IOException {
    return StoresFolder.dropIfOutdated(
        data,
        "app",
        new TopicSetup.Found(PipelineSettings.defaults(), 1, topicIds, retention),
        new StoresMarker.Machine(() -> now, bootId));
  }

  private void seeCurrent() {
    running.noteCurrent(now, () -> {});
  }

  private void pass(Duration time) {
    now = now.plus(time);
  }

  private void assertRebuilds() throws IOException {
    start();
    assertThat(data.stores()).doesNotExist();
  }

  @Test
  void shouldKeepAllStoresAfterACleanStopEvenIfTheMachineRestarts() throws IOException {
    running.noteCleanStop();
    bootId = "another";
    start();
    assertThat(List.of(global, task)).allMatch(Files::exists);
  }

  @Test
  void shouldWriteBothFormatsAsDocumented() throws IOException {
    seeCurrent();
    assertThat(data.storesMark())
        .hasContent(
            "2\ntopic\n2026-03-01T00:00:00Z\n2592000000\nboot "
                + Files.getAttribute(folder, "unix:ino"));
    running.noteCleanStop();
    assertThat(data.storesMark()).hasContent("1\ntopic\n2026-03-01T00:00:00Z");
  }

  @Test
  void shouldKeepOnlyTheGlobalStoresAfterAKill() throws IOException {
    seeCurrent();
    pass(Duration.ofDays(14));
    start();
    assertThat(List.of(global, processId)).allMatch(Files::exists);
    assertThat(task).doesNotExist();
  }

  @Test
  void shouldRebuildInACopyOfARunningInstancesFolder(@TempDir Path copy) throws IOException {
    seeCurrent();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, copy.resolve(folder.relativize(file)));
      }
    }
    data.close();
    data = DataFolder.lock(copy);
    assertRebuilds();
  }

  @Test
  void shouldRebuildAfterAKillDuringTheFirstRestore() throws IOException {
    assertRebuilds();
  }

  @Test
  void shouldRebuildAfterAKillWhileCatchingUp() throws IOException {
    running.noteCleanStop();
    start();
    assertRebuilds();
  }

  @Test
  void shouldRebuildAfterAPowerLoss() throws IOException {
    seeCurrent();
    bootId = "another";
    assertRebuilds();
  }

  @Test
  void shouldRebuildAfterAKillWhereAPowerLossCannotBeToldFromIt() throws IOException {
    running.noteCleanStop();
    bootId = null;
    running = start();
    seeCurrent();
    assertRebuilds();
  }

  @Test
  void shouldRebuildForARecreatedTopic() throws IOException {
    seeCurrent();
    topicIds = "made anew";
    assertRebuilds();
  }

  @Test
  void shouldRebuildIfTombstonesWereKeptLessLongBeforeTheKill() throws IOException {
    seeCurrent();
    retention = retention.multipliedBy(2);
    assertRebuilds();
  }

  @Test
  void shouldRebuildIfTheClockWentBack() throws IOException {
    seeCurrent();
    pass(Duration.ofDays(-1));
    assertRebuilds();
  }

  @Test
  void shouldRebuildIfTheMarkerMayBeAnotherApplications() throws IOException {
    Files.createDirectories(data.stores().resolve("other/global"));
    running.noteCleanStop();
    assertRebuilds();
  }

  @Test
  void shouldTrustNoMarkerThatWasCutShort() throws IOException {
    seeCurrent();
    String whole = Files.readString(data.storesMark()).strip();
    for (int length = 0; length < whole.length(); length++) {
      Files.createDirectories(global);
      Files.writeString(data.storesMark(), whole.substring(0, length));
      assertRebuilds();
    }
  }

  @Test
  void shouldCountTheAgeFromWhenTheStoresWereLastSeenCurrent() throws IOException {
    Instant seenAt = now;
    pass(Duration.ofDays(10));
    running.noteCurrent(seenAt, () -> {});
    pass(Duration.ofDays(5));
    assertRebuilds();
  }

  @Test
  void shouldNotTakeARunThatNeverFollowedTheTopicAsCurrent() throws IOException {
    running.noteCleanStop();
    pass(Duration.ofDays(10));
    start().noteCleanStop();
    assertThat(global).exists();
    pass(Duration.ofDays(5));
    assertRebuilds();
  }

  @Test
  void shouldVouchOnlyForWhatWasFlushed() throws IOException {
    seeCurrent();
    pass(Duration.ofMinutes(1));
    Runnable failing =
        () -> {
          throw new ProcessorStateException("The disk is full");
        };
    assertThatThrownBy(() -> running.noteCurrent(now, failing))
        .hasRootCauseMessage("The disk is full");
    running.noteCleanStop();
    assertRebuilds();
  }

  @Test
  void shouldStayWithdrawnForAMinute() {
    seeCurrent();
    running.withdraw();
    pass(Duration.ofSeconds(59));
    seeCurrent();
    assertThat(data.storesMark()).doesNotExist();
    pass(Duration.ofSeconds(1));
    seeCurrent();
    assertThat(data.storesMark()).exists();
  }

  @Test
  void shouldStopAnInstanceThatWasCutOffForAsLongAsTombstonesAreKept() throws IOException {
    seeCurrent();
    pass(retention.minusSeconds(1));
    running.checkHealth();
    pass(Duration.ofSeconds(1));
    assertThatThrownBy(this::seeCurrent)
        .isInstanceOf(KafkaException.class)
        .hasMessageContaining("delete.retention.ms");
    running.noteCleanStop();
    assertThat(data.storesMark()).doesNotExist();
  }

  @Test
  void shouldGoOnButNeverVouchAgainAfterAShortGapThatOutlastedTheTombstones() throws IOException {
    retention = Duration.ofMinutes(5);
    running = start();
    pass(Duration.ofMinutes(6));
    seeCurrent();
    pass(Duration.ofMinutes(2));
    seeCurrent();
    running.noteCleanStop();
    assertThat(data.storesMark()).doesNotExist();
  }
}
