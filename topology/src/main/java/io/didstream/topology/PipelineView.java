package io.didstream.topology;

import io.didstream.model.did.Lookup;
import io.didstream.model.text.Internal;
import io.didstream.model.verdict.Verdict;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.Outcome;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/** A thread-safe view of one instance's state. */
@Internal
public final class PipelineView {
  private final InstanceState instance;

  PipelineView(InstanceState instance) {
    this.instance = instance;
  }

  /** Streams does not notice if the global thread dies during startup, so callers check this. */
  public boolean isGlobalThreadAlive() {
    Thread globalThread = instance.globalThread;
    return globalThread != null && globalThread.isAlive();
  }

  /** Writes all that the global stores hold to disk. They keep no write-ahead log. */
  public void flushGlobalStores() {
    instance.globalStores.values().forEach(StateStore::flush);
  }

  /** The slots that waiting tokens use. */
  public long waiting() {
    return instance.waitingSlots.used();
  }

  /** The slots that watches use. */
  public long watches() {
    return instance.watchSlots.get();
  }

  /**
   * The documents and lists that tokens are checked against. Streams throws its {@code
   * InvalidStateStoreException} while they cannot be read.
   */
  public Knowledge knowledge(KafkaStreams streams) {
    return new StoredKnowledge(name -> store(streams, name));
  }

  /**
   * A test of whether any of some lookups may have been answered since it was made or last used.
   */
  public Predicate<List<Lookup>> arrivals() {
    RecentUpdates.Cursor cursor = instance.updates.cursor();
    return awaited -> {
      List<EntryId> arrived = cursor.advance();
      return arrived == null
          || (!arrived.isEmpty()
              && !Collections.disjoint(
                  awaited.stream().map(EntryId::of).collect(Collectors.toSet()), arrived));
    };
  }

  /** Whether fetched entries are refreshed. */
  public boolean refreshes() {
    return instance.settings.refreshes();
  }

  /** The verdict for a token that has waited this long in vain, as the stream words it. */
  public Verdict timedOut(Outcome outcome, Duration waited) {
    return VerdictRewriter.timedOut(
        outcome.verdict(), outcome.unavailable(), instance.settings.withLookupTimeout(waited));
  }

  /** When a user's own entry reached its topic, or null. */
  public @Nullable Instant fedAt(KafkaStreams streams, String name) {
    return store(streams, DidstreamTopology.RESOLUTIONS_STORE).fedAt(EntryId.ofResolution(name));
  }

  /**
   * Some names of stored DIDs and HTTPS issuers.
   *
   * @param next what to pass as {@code after} to go on, or null at the end. A search reads only so
   *     many names at a time, so a page may be short or empty before the end
   */
  public record NamePage(List<String> names, @Nullable String next) {}

  /**
   * The names after {@code after} that start with {@code search}, if that starts as a DID or an
   * HTTPS URL does; else those that contain it, in any case.
   */
  public NamePage names(KafkaStreams streams, String search, String after, int limit) {
    return new NameIndex(bytes(streams, DidstreamTopology.RESOLUTIONS_STORE))
        .page(search, after, limit);
  }

  /** Whether {@link #names} knows all names. It lacks those that an earlier version stored. */
  public boolean hasAllNames(KafkaStreams streams) {
    return new NameIndex(bytes(streams, DidstreamTopology.RESOLUTIONS_STORE)).isComplete();
  }

  private EntryStore store(KafkaStreams streams, String name) {
    return new EntryStore(bytes(streams, name), instance.entries);
  }

  private static ReadOnlyKeyValueStore<byte[], byte[]> bytes(KafkaStreams streams, String name) {
    return streams.store(
        StoreQueryParameters.fromNameAndType(name, QueryableStoreTypes.keyValueStore()));
  }
}
