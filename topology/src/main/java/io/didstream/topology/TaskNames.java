package io.didstream.topology;

/** The stores of one verifying processor. Their changelogs are named after them. */
record TaskNames(String waitingStore, String watchesStore, String spentStore) {
  static final TaskNames PIPELINE =
      new TaskNames(
          DidstreamTopology.WAITING_STORE,
          DidstreamTopology.WATCHES_STORE,
          DidstreamTopology.SPENT_STORE);
}
