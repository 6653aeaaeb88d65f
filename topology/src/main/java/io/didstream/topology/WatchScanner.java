package io.didstream.topology;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.didstream.model.did.Freshness;
import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.topology.WatchScan.StatusFlags;
import io.didstream.topology.WatchStore.Position;
import io.didstream.topology.WatchStore.StoredWatch;
import io.didstream.verifier.Outcome;
import io.didstream.verifier.ResolutionRecord;
import io.didstream.verifier.lookup.Watch;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Retracts the watched verdicts that a change of an entry has made wrong.
 *
 * <p>It compares what the watches depend on with what the global store holds now, so it finds a
 * change whenever that came. Only the affected watches are verified again.
 */
final class WatchScanner {
  private static final long RETRY_MILLIS = 2000;

  private record Retry(long at, EntryId id) {}

  private final TaskOutput output;
  private final StoredKnowledge known;
  private final InstanceState instance;
  private final WatchStore store;
  private final Consumer<List<Lookup>> sendLookups;

  /** Advanced round-robin, so that a change that affects many watches delays no other. */
  private final Map<EntryId, WatchScan> scans = new LinkedHashMap<>();

  /** Entries whose scan left a watch undecided. */
  private final Queue<Retry> retries = new PriorityQueue<>(Comparator.comparingLong(Retry::at));

  private final Set<EntryId> retrying = new HashSet<>();

  /** Each list as of its last complete scan, so that the next visits only newly set indexes. */
  private final Cache<EntryId, StatusFlags> scannedLists =
      Caffeine.newBuilder().maximumSize(1024).softValues().executor(Runnable::run).build();

  WatchScanner(
      TaskOutput output,
      StoredKnowledge known,
      InstanceState instance,
      WatchStore store,
      Consumer<List<Lookup>> sendLookups) {
    this.output = output;
    this.known = known;
    this.instance = instance;
    this.store = store;
    this.sendLookups = sendLookups;
  }

  int activeScans() {
    return scans.size();
  }

  boolean isPending(EntryId id) {
    return scans.containsKey(id) || retrying.contains(id);
  }

  boolean hasWork(long now) {
    return !scans.isEmpty() || isRetryDue(now);
  }

  private boolean isRetryDue(long now) {
    return !retries.isEmpty() && retries.element().at() <= now;
  }

  /** Removes and returns an entry that is due to be checked again. */
  Optional<EntryId> pollRetry(long now) {
    Optional<EntryId> due = isRetryDue(now) ? Optional.of(retries.remove().id()) : Optional.empty();
    due.ifPresent(retrying::remove);
    return due;
  }

  void add(StoredWatch watched, byte[] stored) {
    store.add(watched, stored);
    // The new watch's bit is clear now. If a remembered list has it set, drop that list, or a scan
    // would not see the bit as new when it is set again.
    for (Watch.Dependency dependency : watched.dependencies()) {
      if (Lookup.isResolution(dependency.kind())) {
        continue;
      }
      EntryId id = EntryId.of(dependency.kind(), dependency.target());
      StatusFlags before = scannedLists.getIfPresent(id);
      if (before != null && before.has(dependency.state())) {
        scannedLists.invalidate(id);
      }
      WatchScan running = scans.get(id);
      if (running != null && running.flags != null && running.flags.has(dependency.state())) {
        running.flags = null;
      }
    }
  }

  /** Starts a scan if the entry has changed, and sends a lookup if it is missing or stale. */
  void check(EntryId id, long now) {
    List<Watch.Dependency> dependencies = store.dependenciesOf(id);
    if (dependencies.isEmpty()) {
      return;
    }
    Watch.Dependency any = dependencies.get(0);
    ResolutionRecord record = known.find(any.kind(), id);
    boolean document = Lookup.isResolution(any.kind());
    Instant time = Instant.ofEpochMilli(now);
    boolean crl = !document && any.part().equals(Watch.Dependency.CRL);
    if (record == null && !(document && known.isDeleted(id))) {
      sendLookups.accept(List.of(Lookup.missing(any.kind(), any.target(), time).forCrl(crl)));
      return;
    }
    Freshness freshness = record == null ? null : record.freshness();
    if (freshness != null
        && instance.settings.refreshes()
        && !time.isBefore(freshness.refreshAt())) {
      sendLookups.accept(
          List.of(
              new Lookup(any.kind(), any.target(), Lookup.WATCH, time, freshness.nextAt(), crl)));
    }
    if (record != null && !document) {
      checkList(id, record, now);
      return;
    }
    NavigableSet<Long> changed = new TreeSet<>();
    for (Watch.Dependency dependency : dependencies) {
      if (record == null
          || dependency.state()
              != instance.verifier.stateOf(dependency.target(), dependency.part(), record, time)) {
        changed.add(dependency.state());
      }
    }
    if (!changed.isEmpty()) {
      scans.put(id, WatchScan.overStates(changed, now));
    }
  }

  private void checkList(EntryId id, ResolutionRecord list, long now) {
    StatusFlags before = scannedLists.getIfPresent(id);
    if (before != null && before.hash().equals(list.hash())) {
      scans.remove(id);
      return;
    }
    scans.put(
        id,
        WatchScan.overNewFlags(
            new StatusFlags(list.hash(), instance.verifier.flaggedIn(list)), before, now));
  }

  /** One step of the next scan: a leapfrog join of the changed states with the watched states. */
  void advance(long now) {
    if (scans.isEmpty()) {
      return;
    }
    EntryId id = scans.keySet().iterator().next();
    WatchScan scan = requireNonNull(scans.remove(id));
    long state = scan.nextChanged.applyAsLong(scan.next.state());
    Position position =
        state < 0
            ? null
            : store.positionFrom(
                id, state == scan.next.state() ? scan.next : new Position(state, 0, 0));
    if (position != null) {
      scans.put(id, scan);
      scan.next =
          position.state() != state
              ? position
              : new Position(state, position.until(), position.offset() + 1);
      scan.incomplete |=
          position.state() == state && !verifyAgain(store.watchOf(position), scan, now);
    } else if (scan.incomplete && retrying.add(id)) {
      retries.add(new Retry(now + Math.max(RETRY_MILLIS, 4 * (now - scan.start)), id));
    } else if (!scan.incomplete && scan.flags != null) {
      scannedLists.put(id, scan.flags);
    }
  }

  /** Returns false if an entry is missing or unusable, so that the watch is tried again. */
  private boolean verifyAgain(StoredWatch watched, WatchScan scan, long now) {
    // A watch that ended in a pause is judged as of its end, so that its token has not expired.
    Instant time = Instant.ofEpochMilli(Math.min(now, watched.until() - 1));
    Outcome outcome =
        instance.verifier.verifyAgain(
            watched.token().request(), watched.options(), watched.dependencies(), known, time);
    Verdict verdict = outcome.verdict();
    Watch watch = outcome.watch();
    if (instance.lastPause().hasWatchEnded(watched.until(), now)) {
      store.remove(watched);
    } else if (verdict.status() == Status.VALID) {
      // A newer list has cleared the bit, so the scanned list must not count as fully scanned.
      scan.flags = null;
      if (watch != null && !watch.dependencies().equals(watched.dependencies())) {
        StoredWatch renewed = watched.withDependencies(watch.dependencies());
        if (RecordFactory.retractionFits(renewed.toBytes(), instance.settings)) {
          store.remove(watched);
          add(renewed, renewed.toBytes());
        }
      }
    } else if (verdict.status() == Status.INVALID
        || verdict.has(ErrorCode.DID_NOT_FOUND)
        || outcome.missing().stream().anyMatch(lookup -> isDeleted(lookup, outcome))) {
      store.remove(watched);
      Retraction retraction = RecordFactory.retraction(verdict, watched, Instant.ofEpochMilli(now));
      Record<byte[], byte[]> record = RecordFactory.of(retraction, watched.token(), now);
      output.send(TaskOutput.Sink.RETRACTIONS, record);
      instance.listener.retraction(record.key(), retraction, record.value());
    } else {
      sendLookups.accept(outcome.missing());
      return false;
    }
    return true;
  }

  /**
   * Whether a user deleted a document that the token needs. The lookup alone does not show that,
   * since a forged status list can cause one for any version, so the errors must name it too.
   */
  private boolean isDeleted(Lookup lookup, Outcome outcome) {
    return Lookup.isResolution(lookup.kind())
        && known.isDeleted(EntryId.of(lookup))
        && outcome.unavailable().containsValue(lookup);
  }
}
