package io.didstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/**
 * The names of the entries in the resolutions store, in byte order. Entries are keyed by a hash, so
 * only this can list them. No verdict depends on it.
 *
 * <p>It shares that store. A key is 17 bytes of 0xff, which sort after every key of {@link
 * EntryStore}, and then the name. The value is the format version. The empty name marks an index
 * that is as old as its store, and so lacks no name.
 */
record NameIndex(ReadOnlyKeyValueStore<byte[], byte[]> store) {
  /** Anyone can have a DID looked up, so a longer name is left out to keep the keys small. */
  static final int MAX_NAME_LENGTH = 1024;

  /** The most names that one call reads, however many are stored. */
  static final int MAX_SCANNED = 50_000;

  /** A resolver keeps its checkpoint of a DID's log under the DID with this after it. */
  private static final String CHECKPOINT = "?versionId=";

  private static final int PREFIX_SIZE = 17;
  private static final byte[] FORMAT = {1};

  /** Only for the global thread, whose store can be written. */
  void update(String name, boolean stored) {
    if (name.length() <= MAX_NAME_LENGTH && !name.endsWith(CHECKPOINT)) {
      ((KeyValueStore<byte[], byte[]>) store).put(key(name), stored ? FORMAT : null);
    }
  }

  /** Call it before the first entry of a run is written. */
  void beginIfStoreIsEmpty() {
    if (isStoreEmpty()) {
      update("", true);
    }
  }

  /** False for a store that an earlier version began, which kept no names. */
  boolean isComplete() {
    return store.get(key("")) != null || isStoreEmpty();
  }

  private boolean isStoreEmpty() {
    try (KeyValueIterator<byte[], byte[]> all = store.all()) {
      return !all.hasNext();
    }
  }

  /** See {@link PipelineView#names}. */
  PipelineView.NamePage page(String search, String after, int limit) {
    boolean isPrefix = search.startsWith("did:") || search.startsWith("https://");
    String part = isPrefix ? "" : search.toLowerCase(Locale.ROOT);
    byte[] first = key(isPrefix ? search : "");
    // UTF-8 has no 0xff, so this sorts after every name with the prefix.
    byte[] last = Arrays.copyOf(first, first.length + 1);
    last[first.length] = (byte) 0xff;
    byte[] resume = key(after + '\0');
    byte[] from = Arrays.compareUnsigned(resume, first) > 0 ? resume : first;
    List<String> found = new ArrayList<>();
    if (Arrays.compareUnsigned(from, last) > 0) {
      return new PipelineView.NamePage(found, null);
    }
    try (KeyValueIterator<byte[], byte[]> keys = store.range(from, last)) {
      String passed = after;
      for (int scanned = 0; keys.hasNext(); scanned++) {
        byte[] key = keys.next().key;
        String name = new String(key, PREFIX_SIZE, key.length - PREFIX_SIZE, UTF_8);
        boolean matches = name.toLowerCase(Locale.ROOT).contains(part);
        if (scanned == MAX_SCANNED || (matches && found.size() == limit)) {
          return new PipelineView.NamePage(found, passed);
        }
        if (matches) {
          found.add(name);
        }
        passed = name;
      }
    }
    return new PipelineView.NamePage(found, null);
  }

  private static byte[] key(String name) {
    byte[] text = name.getBytes(UTF_8);
    byte[] key = new byte[PREFIX_SIZE + text.length];
    Arrays.fill(key, 0, PREFIX_SIZE, (byte) 0xff);
    System.arraycopy(text, 0, key, PREFIX_SIZE, text.length);
    return key;
  }
}
