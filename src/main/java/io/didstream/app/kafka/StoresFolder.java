package io.didstream.app.kafka;

import io.didstream.app.process.DataFolder;
import io.didstream.topology.StoresMarker;
import io.didstream.topology.TopicSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.kafka.common.utils.Utils;

/** Applies a {@link StoresMarker} to the program's data folder, all of whose stores are its own. */
final class StoresFolder {
  private StoresFolder() {}

  static StoresMarker dropIfOutdated(
      DataFolder data, String applicationId, TopicSetup.Found topics, StoresMarker.Machine machine)
      throws IOException {
    Path application = data.stores().resolve(applicationId);
    // Each application id has its own stores, and the marker does not say which of them it is for.
    if (!StoresMarker.foldersIn(data.stores()).stream().allMatch(application::equals)) {
      Files.deleteIfExists(data.storesMark());
    }
    StoresMarker marker =
        StoresMarker.dropStoresIfOutdated(
            data.storesMark(), application, task -> true, topics, machine);
    if (!marker.keptStores()) {
      // With Streams' process id, which a copy of the folder would share with the original.
      Utils.delete(data.stores().toFile());
    }
    return marker;
  }
}
