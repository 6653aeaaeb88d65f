package io.didstream.topology.consumer;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * The largest record that a consumer unpacks. One past these bounds is logged, and replaced by a
 * placeholder with its key, an empty value and the header {@value #UNREAD_HEADER}. A tombstone
 * stays one.
 *
 * @param topics where a record may be replaced. On any other topic, such as an embedding
 *     application's own, it is logged and then unpacked.
 */
public record RecordBounds(int unpackedBytes, Set<String> topics) {
  /** A header takes 2 bytes in a record, and about 150 on the heap. */
  public static final int MAX_HEADERS = 10_000;

  static final String UNREAD_HEADER = "didstream-unread";

  private static final String BYTES_CONFIG = "didstream.unpacked.record.max.bytes";
  private static final String TOPICS_CONFIG = "didstream.bounded.topics";
  private static final int LEAST_BYTES = 16 << 20;

  /** The consumer settings that carry the bounds to a {@link BoundedConsumer}. */
  public static Map<String, Object> config(int maxRecordBytes, List<String> topics) {
    return Map.of(BYTES_CONFIG, bytesFor(maxRecordBytes), TOPICS_CONFIG, String.join(",", topics));
  }

  public static int bytesFor(int maxRecordBytes) {
    return Math.max(LEAST_BYTES, maxRecordBytes);
  }

  public static boolean isPlaceholder(byte @Nullable [] value, Headers headers) {
    return value != null && value.length == 0 && headers.lastHeader(UNREAD_HEADER) != null;
  }

  static RecordBounds in(Map<String, Object> config) {
    return new RecordBounds(
        Integer.parseInt(config.getOrDefault(BYTES_CONFIG, LEAST_BYTES).toString()),
        Set.copyOf(List.of(config.getOrDefault(TOPICS_CONFIG, "").toString().split(",", -1))));
  }
}
