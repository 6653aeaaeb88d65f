package io.didstream.app.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.text.Sha256;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.WarningCode;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.RecordSize;
import io.didstream.topology.consumer.RecordBounds;
import io.didstream.verifier.Request;
import io.didstream.verifier.TokenFrom;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Finds the record that an indeterminate verdict was given for, so that it can be sent again. */
final class OriginalRecords implements AutoCloseable {
  /** The record to send, or why there is none. */
  sealed interface Result {}

  record Found(ProducerRecord<byte[], byte[]> record) implements Result {}

  /** The reason completes a sentence that starts "The verdict ID". */
  record Missing(String reason) implements Result {}

  private final PipelineSettings settings;
  private final int maxRecordBytes;
  private final SourceReader reader;

  /**
   * @param maxRecordBytes what the producer and the topic that it writes both take
   */
  OriginalRecords(Cluster cluster, PipelineSettings settings, int maxRecordBytes) {
    this.settings = settings;
    this.maxRecordBytes = maxRecordBytes;
    reader = new SourceReader(cluster, settings);
  }

  Result of(Verdict verdict, ConsumerRecord<byte[], byte[]> published) {
    Source source = verdict.source();
    if (source == null) {
      return new Missing("names no source");
    }
    if (settings.ownInputs().isEmpty() && !source.topic().equals(settings.managedInput())) {
      // The pipeline may not read the topic to which these settings would send it.
      return missing(
          source, "is on no topic that these settings read; set tokens-topic as for run");
    }
    return settings.readsBareTokens()
        ? fromVerdict(verdict, source, published)
        : at(source, verdict);
  }

  /** A verdict on a bare token has the whole record: its key, its headers and the token. */
  private Result fromVerdict(
      Verdict verdict, Source source, ConsumerRecord<byte[], byte[]> published) {
    String token = verdict.token();
    if (token == null) {
      return new Missing("was too large to carry its token; send that from its source");
    }
    boolean carried =
        verdict.warnings().stream()
                .anyMatch(warning -> warning.code().equals(WarningCode.VALUE_NOT_SIGNED.toString()))
            || Arrays.stream(published.headers().toArray())
                .anyMatch(header -> isDetachedSignature(header.value(), token));
    return carried
        ? missing(source, "holds more than its token; set token-from as for run")
        : new Found(toSend(published.key(), token.getBytes(UTF_8), published.headers()));
  }

  private static boolean isDetachedSignature(byte @Nullable [] header, String token) {
    return header != null && token.contains("..") && new String(header, ISO_8859_1).contains(token);
  }

  private Result at(Source source, Verdict verdict) {
    ConsumerRecord<byte[], byte[]> record;
    try {
      record =
          reader.firstFrom(new TopicPartition(source.topic(), source.partition()), source.offset());
    } catch (TopicAuthorizationException e) {
      return missing(source, "cannot be read without the right Read on that topic");
    } catch (InvalidTopicException e) {
      record = null;
    }
    if (record == null || record.offset() != source.offset()) {
      return missing(source, "is gone");
    }
    byte[] value = record.value();
    long size =
        RecordSize.of(record.key()) + RecordSize.of(value) + RecordSize.of(record.headers());
    if (!RecordSize.fits(maxRecordBytes, size)
        || (value != null && RecordBounds.isPlaceholder(value, record.headers()))) {
      return missing(source, "is too large for " + settings.managedInput());
    }
    // A topic that was made anew has other records at the same offsets.
    return hashOfToken(record, settings.tokenFrom()).equals(verdict.tokenHash())
        ? new Found(toSend(record.key(), value, record.headers()))
        : missing(source, "is gone, or came under another token-from than " + settings.tokenFrom());
  }

  private static String hashOfToken(ConsumerRecord<byte[], byte[]> record, TokenFrom from) {
    List<Request.Header> headers =
        Arrays.stream(record.headers().toArray())
            .map(header -> new Request.Header(header.key(), header.value()))
            .toList();
    return Sha256.label(
        Sha256.of(Request.ofRecord(from, record.key(), record.value(), headers).token()));
  }

  private ProducerRecord<byte[], byte[]> toSend(
      byte @Nullable [] key, byte @Nullable [] value, Headers headers) {
    return new ProducerRecord<>(settings.managedInput(), null, key, value, headers);
  }

  private static Missing missing(Source source, String what) {
    return new Missing(
        "was not replayed: its record, at offset %d of %s, partition %d, %s"
            .formatted(source.offset(), Text.clip(source.topic()), source.partition(), what));
  }

  @Override
  public void close() {
    reader.close();
  }
}
