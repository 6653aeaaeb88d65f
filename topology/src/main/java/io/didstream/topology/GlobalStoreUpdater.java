package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.didstream.model.did.FeedKey;
import io.didstream.model.did.Freshness;
import io.didstream.model.did.Lookup;
import io.didstream.model.text.Text;
import java.util.function.Function;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a compacted topic into its global store, and tells the tasks of each update. */
final class GlobalStoreUpdater implements Processor<byte[], byte[], Void, Void> {
  private static final Logger LOG = LoggerFactory.getLogger(GlobalStoreUpdater.class);

  private final String storeName;
  private final String topic;
  private final Function<ProcessingContext, InstanceState> instances;
  private @Nullable InstanceState instance;
  private @Nullable EntryStore store;
  private @Nullable NameIndex names;
  private boolean hasWritten;

  GlobalStoreUpdater(
      String storeName, String topic, Function<ProcessingContext, InstanceState> instances) {
    this.storeName = storeName;
    this.topic = topic;
    this.instances = instances;
  }

  @Override
  public void init(ProcessorContext<Void, Void> context) {
    instance = instances.apply(context);
    // A topology that is run again may find other stores.
    instance.entries.invalidateAll();
    store = new EntryStore(context.getStateStore(storeName), instance.entries);
    names = new NameIndex(context.getStateStore(storeName));
    instance.globalStores.put(storeName, context.getStateStore(storeName));
    instance.globalThread = Thread.currentThread();
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    InstanceState running = requireNonNull(instance);
    try {
      update(record, running);
    } catch (RuntimeException e) {
      // An application's exception handler may skip the record, which may remove a key.
      running.distrustStores(e);
      throw e;
    }
  }

  private void update(Record<byte[], byte[]> record, InstanceState instance) {
    String text = record.key() == null ? "" : new String(record.key(), UTF_8);
    boolean fetched = text.startsWith(FeedKey.FETCHED);
    String name = nameOf(fetched ? text.substring(FeedKey.FETCHED.length()) : text);
    if (name == null) {
      LOG.warn("Skipped a record on {}: its key '{}' is malformed", topic, Text.clip(text));
      return;
    }
    Header header = fetched ? record.headers().lastHeader(Freshness.HEADER) : null;
    byte[] freshness =
        header == null ? new byte[0] : requireNonNullElse(header.value(), new byte[1]);
    EntryId id = holdsLists() ? EntryId.of(Lookup.STATUS_LIST, name) : EntryId.ofResolution(name);
    if (!hasWritten && !holdsLists()) {
      requireNonNull(names).beginIfStoreIsEmpty();
    }
    hasWritten = true;
    requireNonNull(store).put(id, fetched, record.value(), freshness, record.timestamp());
    if (!holdsLists()) {
      // A resolver's tombstone leaves a user's entry of the same name.
      requireNonNull(names).update(name, record.value() != null || store.find(id) != null);
    }
    instance.lookups.answered(id);
    instance.updates.add(id);
  }

  private boolean holdsLists() {
    return storeName.equals(DidstreamTopology.LISTS_STORE);
  }

  /** The name in its one spelling, or null if it is malformed. */
  private @Nullable String nameOf(String written) {
    if (holdsLists()) {
      return written.isEmpty() ? null : written;
    }
    FeedKey key = FeedKey.parse(written);
    return key == null || key.fetched() ? null : key.name();
  }
}
