package io.didstream.topology;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.didstream.model.text.Internal;
import io.didstream.model.text.Timestamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Detects state stores that may have missed a change. Kafka drops tombstones after a while, and a
 * topic can be recreated; a store that resumed from its old offset would then keep a deleted
 * document. A marker file records which topics the stores on disk followed, and until when. A start
 * deletes it, and without one the next start rebuilds the stores.
 *
 * <p>A clean stop writes format 1: the version, the topics' ids and that time, a line each. A
 * running instance writes format 2 once a minute, after it has flushed the global stores, which
 * Streams does only every 10,000 records. It adds the tombstones' retention in milliseconds and the
 * machine's boot id with the inode of the marker's folder. After a crash, it vouches for less:
 *
 * <ul>
 *   <li>Only for the global stores. Streams' checkpoint may be older than the flush, so some
 *       records are applied twice. That ends in each key's last value, before any task starts.
 *   <li>Not for the tasks' stores, which may hold writes of an aborted transaction.
 *   <li>Only until the machine restarts. A broker that lost power with it may have lost the end of
 *       its log, and put other records at offsets that the stores have passed.
 *   <li>Not for a copy of the folder. One made while the instance ran may have a checkpoint that is
 *       ahead of its stores, and has the process id with which the two would fence each other.
 * </ul>
 */
@Internal
public final class StoresMarker {
  private static final Logger LOG = LoggerFactory.getLogger(StoresMarker.class);
  static final String GLOBAL_FOLDER = "global";
  private static final String STOPPED = "1";
  private static final String RUNNING = "2";
  private static final Duration SAVE_INTERVAL = Duration.ofMinutes(1);

  /** A topic that keeps tombstones for only moments must not stop an instance at every hiccup. */
  private static final Duration SHORTEST_FATAL_GAP = Duration.ofHours(1);

  /** The clock, and an id that changes when the machine restarts. Only Linux has one. */
  @Internal
  public record Machine(InstantSource clock, @Nullable String bootId) {
    public static Machine local() {
      try {
        String bootId = Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip();
        return new Machine(InstantSource.system(), bootId.isEmpty() ? null : bootId);
      } catch (IOException notLinux) {
        return new Machine(InstantSource.system(), null);
      }
    }
  }

  private final Path file;
  private final String topicIds;
  private final Duration tombstonesKept;
  private final Machine machine;
  private final @Nullable String place;
  private Instant followedUntil;
  private Instant nextSave = Instant.MIN;
  private boolean outdated;
  private boolean keptStores;

  private StoresMarker(Path file, TopicSetup.Found topics, Machine machine) throws IOException {
    this.file = file;
    this.topicIds = topics.compactedTopicIds();
    this.tombstonesKept = topics.tombstonesKept();
    this.machine = machine;
    place =
        machine.bootId == null
            ? null
            : machine.bootId + " " + Files.getAttribute(folder(), "unix:ino");
    followedUntil = machine.clock.instant();
  }

  private Path folder() {
    return file.resolveSibling(".");
  }

  /**
   * Call it before the stream starts, with the state folder locked.
   *
   * @param file the marker, whose folder exists. It may be that of the global stores
   * @param application Streams' folder for the application
   * @param isOurs whether a task's folder has stores of didstream
   */
  public static StoresMarker dropStoresIfOutdated(
      Path file, Path application, Predicate<Path> isOurs, TopicSetup.Found topics, Machine machine)
      throws IOException {
    StoresMarker marker = new StoresMarker(file, topics, machine);
    List<String> lines = Files.exists(file) ? Files.readAllLines(file, ISO_8859_1) : List.of();
    if (Files.deleteIfExists(file)) {
      Utils.flushDir(marker.folder());
    }
    Path global = application.resolve(GLOBAL_FOLDER);
    Instant marked = marker.timeIfTrusted(lines);
    List<Path> dropped =
        foldersIn(application).stream()
            .filter(folder -> !folder.equals(global) && isOurs.test(folder))
            .collect(Collectors.toCollection(ArrayList::new));
    if (marked == null) {
      dropped.addAll(entriesIn(global));
      if (!dropped.isEmpty()) {
        LOG.info("Building the state stores anew, since they may have missed a change");
      }
    } else if (lines.get(0).equals(RUNNING)) {
      // The file with Streams' process id stays, so that the last run's transactions abort at once.
      LOG.info("The last run did not stop cleanly; documents and lists resume from {}", marked);
    } else {
      dropped.clear();
    }
    for (Path path : dropped) {
      Utils.delete(path.toFile());
    }
    if (marked != null && Files.exists(global)) {
      marker.keptStores = true;
      marker.followedUntil = marked;
    }
    return marker;
  }

  /** Whether the global stores of the last run were kept. */
  public boolean keptStores() {
    return keptStores;
  }

  public static List<Path> foldersIn(Path parent) throws IOException {
    return entriesIn(parent).stream().filter(Files::isDirectory).toList();
  }

  private static List<Path> entriesIn(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.toList();
    }
  }

  /** Half of the retention leaves the other half for catching up, and for clocks that differ. */
  private @Nullable Instant timeIfTrusted(List<String> lines) {
    boolean stopped = lines.size() == 3 && lines.get(0).equals(STOPPED);
    boolean killed =
        lines.size() == 5
            && lines.get(0).equals(RUNNING)
            && lines.get(3).equals(Long.toString(tombstonesKept.toMillis()))
            && lines.get(4).equals(place);
    Timestamp marked =
        (stopped || killed) && lines.get(1).equals(topicIds) ? Timestamp.parse(lines.get(2)) : null;
    if (marked == null) {
      return null;
    }
    Duration age = Duration.between(marked.instant(), machine.clock.instant());
    return !age.isNegative() && age.compareTo(tombstonesKept.dividedBy(2)) < 0
        ? marked.instant()
        : null;
  }

  /**
   * Throws if the instance has been cut off or suspended for so long that a tombstone may have come
   * and gone. Catching up would not cure that.
   */
  public synchronized void checkHealth() {
    Duration gap = Duration.between(followedUntil, machine.clock.instant());
    if (gap.compareTo(tombstonesKept) < 0) {
      return;
    }
    if (!outdated) {
      outdated = true;
      withdraw();
    }
    if (gap.compareTo(SHORTEST_FATAL_GAP) >= 0) {
      throw new KafkaException(
          "The documents and lists were last known to be current at "
              + followedUntil
              + ", longer ago than their topics keep tombstones (delete.retention.ms); start"
              + " didstream again, which rebuilds them");
    }
  }

  /** Notes that the global stores had all records at that time, and now and then saves the fact. */
  public synchronized void noteCurrent(Instant seenAt, Runnable flushStores) {
    checkHealth();
    followedUntil = seenAt.isAfter(followedUntil) ? seenAt : followedUntil;
    Instant now = machine.clock.instant();
    if (!outdated && place != null && !now.isBefore(nextSave)) {
      nextSave = now.plus(SAVE_INTERVAL);
      try {
        flushStores.run();
      } catch (KafkaException e) {
        outdated = true;
        withdraw();
        throw new KafkaException("Cannot write the state stores to disk", e);
      }
      String retention = Long.toString(tombstonesKept.toMillis());
      write(List.of(RUNNING, topicIds, followedUntil.toString(), retention, place));
    }
  }

  /** Deletes the marker, for at least a minute, since the stores may be damaged or wiped. */
  public synchronized void withdraw() {
    nextSave = machine.clock.instant().plus(SAVE_INTERVAL);
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      LOG.warn("Delete {} before the next start: {}", file, e.toString());
    }
  }

  /** Call it only after the stores were closed, and so flushed to disk. */
  public synchronized void noteCleanStop() {
    if (!outdated) {
      write(List.of(STOPPED, topicIds, followedUntil.toString()));
    }
  }

  /** A file that was cut short is not trusted, so the write need not be atomic. */
  private void write(List<String> lines) {
    try {
      Files.write(file, lines);
    } catch (IOException e) {
      LOG.warn("The next start may build the state stores anew: {}", e.toString());
    }
  }
}
