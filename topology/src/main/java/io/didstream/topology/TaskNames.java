package io.didstream.topology;

import java.util.List;

/** The stores of one verifying processor. Their changelogs are named after them. */
record TaskNames(String waitingStore, String watchesStore, String spentStore) {
  static final TaskNames PIPELINE =
      new TaskNames(
          DidstreamTopology.WAITING_STORE,
          DidstreamTopology.WATCHES_STORE,
          DidstreamTopology.SPENT_STORE);

  List<String> stores(boolean singleUse) {
    return singleUse
        ? List.of(waitingStore, watchesStore, spentStore)
        : List.of(waitingStore, watchesStore);
  }
}
