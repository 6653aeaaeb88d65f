package io.didstream.topology;

import io.didstream.model.text.Internal;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.IndexType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;

/** Makes all RocksDB stores of the JVM share one budget for blocks, indexes and write buffers. */
@Internal
public final class BoundedStoreMemory implements RocksDBConfigSetter {
  /** The Streams setting that gives the budget in bytes. */
  public static final String BYTES_CONFIG = "didstream.store.memory.bytes";

  /** The budget unless another is set. */
  public static final long DEFAULT_BYTES = 128L << 20;

  private static final int AUTOMATIC_SHARDS = -1;

  /** Up to this share of the cache, a scan of values evicts no index or filter. */
  private static final double INDEX_SHARE = 0.5;

  private record Budget(LRUCache cache, WriteBufferManager writeBuffers) {}

  // Never closed: stores open and close for as long as the JVM runs.
  private static final Map<Long, Budget> BUDGETS = new ConcurrentHashMap<>();

  @Override
  public void setConfig(String storeName, Options options, Map<String, Object> configs) {
    long bytes = Long.parseLong(configs.getOrDefault(BYTES_CONFIG, DEFAULT_BYTES).toString());
    Budget budget = BUDGETS.computeIfAbsent(bytes, BoundedStoreMemory::allocate);
    BlockBasedTableConfig tables = (BlockBasedTableConfig) options.tableFormatConfig();
    tables.setBlockCache(budget.cache());
    tables.setCacheIndexAndFilterBlocks(true);
    // A large file's whole index or filter would not fit a shard of the cache, and so be read from
    // disk again for every key. In partitions, each is as small as any other block.
    tables.setIndexType(IndexType.kTwoLevelIndexSearch);
    tables.setPartitionFilters(true);
    tables.setPinTopLevelIndexAndFilter(true);
    tables.setCacheIndexAndFilterBlocksWithHighPriority(true);
    options.setTableFormatConfig(tables);
    options.setWriteBufferManager(budget.writeBuffers());
  }

  private static Budget allocate(long bytes) {
    LRUCache cache = new LRUCache(bytes, AUTOMATIC_SHARDS, false, INDEX_SHARE);
    return new Budget(cache, new WriteBufferManager(bytes / 2, cache));
  }

  @Override
  public void close(String storeName, Options options) {}
}
