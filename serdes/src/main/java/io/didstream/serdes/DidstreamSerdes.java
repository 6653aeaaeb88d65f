package io.didstream.serdes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.Lookup;
import io.didstream.model.did.Resolution;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonException;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Verdict;
import java.io.IOException;
import java.time.DateTimeException;
import java.util.function.Function;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;

/** Serdes for the values of didstream's topics. Each passes null through. */
public final class DidstreamSerdes {
  /** Above the highest limit-nesting, so that any record of a pipeline can be read. */
  private static final int MAX_DEPTH = 1024;

  private DidstreamSerdes() {}

  /** For the three verdict topics. */
  public static Serde<Verdict> verdict() {
    return serde(
        "verdict",
        VerdictJson::write,
        bytes -> {
          String text = requireNonNullElse(Text.decode(bytes), "");
          return VerdictReader.read(Json.parseOutput(text, MAX_DEPTH), text);
        });
  }

  /** For the retractions topic. */
  public static Serde<Retraction> retraction() {
    return serde("retraction", VerdictJson::write, bytes -> VerdictReader.retraction(parse(bytes)));
  }

  /** For the lookups topic. */
  public static Serde<Lookup> lookup() {
    return serde("lookup", LookupJson::write, bytes -> LookupJson.read(parse(bytes)));
  }

  /** For the resolutions topic. It also reads a bare DID document, and CBOR. */
  public static Serde<Resolution> resolution() {
    return serde(
        "resolution result",
        resolution -> resolution.toJson().toString().getBytes(UTF_8),
        bytes -> Resolution.parse(bytes, MAX_DEPTH));
  }

  private static JsonNode parse(byte[] bytes) throws JsonException {
    return Json.parseOutput(requireNonNullElse(Text.decode(bytes), ""), MAX_DEPTH);
  }

  private interface ValueReader<T> {
    T read(byte[] bytes) throws JsonException, IOException;
  }

  private static <T> Serde<T> serde(
      String name, Function<T, byte[]> writer, ValueReader<T> reader) {
    return Serdes.serdeFrom(
        (topic, value) -> value == null ? null : writer.apply(value),
        (topic, bytes) -> bytes == null ? null : read(name, bytes, reader));
  }

  private static <T> T read(String name, byte[] bytes, ValueReader<T> reader) {
    try {
      return reader.read(bytes);
    } catch (JsonException e) {
      throw new SerializationException("Not a " + name + ": it " + e.getMessage(), e);
    } catch (IOException | IllegalArgumentException | DateTimeException e) {
      throw new SerializationException("Not a " + name + ": " + e.getMessage(), e);
    }
  }
}
