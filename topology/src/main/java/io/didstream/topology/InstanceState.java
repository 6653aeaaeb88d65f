package io.didstream.topology;

import com.github.benmanes.caffeine.cache.Cache;
import io.didstream.verifier.ResolutionRecord;
import io.didstream.verifier.Verifier;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.streams.processor.StateStore;
import org.jspecify.annotations.Nullable;

/** The state that the tasks and the global thread of one instance share. */
final class InstanceState {
  final Verifier verifier;
  final PipelineSettings settings;
  final PipelineListener listener;
  final InFlightLookups lookups;
  final WaitingSlots waitingSlots;
  final AtomicLong watchSlots = new AtomicLong();
  final AtomicLong spentEntries = new AtomicLong();
  final RecentUpdates updates = new RecentUpdates();
  final Cache<EntryId, ResolutionRecord> entries = EntryStore.newCache();
  final Map<String, StateStore> globalStores = new ConcurrentHashMap<>();
  volatile @Nullable Thread globalThread;

  /** Null in an application that has no {@link StoreGuard}. */
  private final @Nullable StoreLease lease;

  InstanceState(
      Verifier verifier,
      PipelineSettings settings,
      PipelineListener listener,
      @Nullable StoreLease lease) {
    this.lease = lease;
    this.verifier = verifier;
    this.settings = settings;
    this.listener = listener;
    lookups = new InFlightLookups(settings.lookupTimeout());
    waitingSlots = new WaitingSlots(settings.maxWaiting());
  }

  /** Throws if the global stores may be out of date. See {@link StoreLease#require}. */
  void requireCurrentStores(long now) {
    if (lease != null) {
      lease.require(now);
    }
  }

  /** Ends all verification under a guard, since a store may have missed a change. */
  void distrustStores(Exception cause) {
    if (lease != null) {
      lease.revoke(cause);
    }
  }

  Pause lastPause() {
    return lease == null ? Pause.NONE : lease.lastPause();
  }
}
