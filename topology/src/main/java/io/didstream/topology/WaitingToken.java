package io.didstream.topology;

import java.util.List;
import java.util.stream.Stream;

/** A token in the waiting store. {@code bucket} is its counter in {@link WaitingSlots}. */
record WaitingToken(
    long since, long deadline, int bucket, List<EntryId> awaited, TokenRecord record) {
  static WaitingToken of(long since, WaitDeadline wait, TokenRecord record) {
    int bucket = WaitingSlots.bucketOf(wait.awaited().get(0));
    List<EntryId> awaited = wait.awaited().stream().map(EntryId::of).distinct().toList();
    return new WaitingToken(since, wait.deadline(), bucket, awaited, record);
  }

  byte[] toBytes() {
    StoredBytes.Writer out = new StoredBytes.Writer(record.format());
    out.number(since).number(deadline).number(bucket).number(awaited.size());
    awaited.forEach(id -> out.number(id.high()).number(id.low()));
    record.writeTo(out);
    return out.toBytes();
  }

  static WaitingToken of(byte[] bytes) {
    StoredBytes.Reader in = new StoredBytes.Reader(bytes);
    return new WaitingToken(
        in.number(),
        in.number(),
        (int) in.number(),
        Stream.generate(() -> new EntryId(in.number(), in.number())).limit(in.number()).toList(),
        TokenRecord.readFrom(in));
  }
}
