package io.didstream.serdes;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a producer's two serializers, so that each record is sent as a signed event.
 *
 * <pre>{@code
 * EventSigning signing = new EventSigning("signature", tokenSigner::event);
 * new KafkaProducer<>(config, signing.ofKeys(keySerializer), signing.ofValues(valueSerializer));
 * }</pre>
 */
public final class EventSigning {
  /** Takes the key's bytes to the value's serializer, which Kafka calls next. It is never sent. */
  private static final String KEY = "didstream-key-to-sign";

  private final String header;
  private final Signer signer;

  /** Gives the signature of a record's bytes, as {@code TokenSigner.event} does. */
  @FunctionalInterface
  public interface Signer {
    /** A detached JWS. The key is null if the record has none. */
    String sign(byte @Nullable [] key, byte[] value);
  }

  /** Puts each signature in this header, which the pipeline's {@code token-from} must name. */
  public EventSigning(String header, Signer signer) {
    this.header = header;
    this.signer = signer;
  }

  /** The serializer of keys. It is needed even if the records have none. */
  public <K> Serializer<K> ofKeys(Serializer<K> inner) {
    return new Wrapper<>(inner) {
      @Override
      void note(byte @Nullable [] key, Headers headers) {
        headers.add(KEY, key);
      }
    };
  }

  /** The serializer of values. It refuses a null one, which cannot be signed. */
  public <V> Serializer<V> ofValues(Serializer<V> inner) {
    return new Wrapper<>(inner) {
      @Override
      void note(byte @Nullable [] value, Headers headers) {
        Header key = headers.lastHeader(KEY);
        if (key == null) {
          throw new SerializationException(
              "To sign events, wrap the key's serializer too, with EventSigning.ofKeys");
        }
        headers.remove(KEY);
        if (value == null) {
          throw new SerializationException("A null value cannot be signed; send an empty one");
        }
        // A forwarded record may have its former signature.
        headers.remove(header).add(header, signer.sign(key.value(), value).getBytes(US_ASCII));
      }
    };
  }

  private abstract static class Wrapper<T> implements Serializer<T> {
    private final Serializer<T> inner;

    Wrapper(Serializer<T> inner) {
      this.inner = inner;
    }

    abstract void note(byte @Nullable [] bytes, Headers headers);

    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {
      inner.configure(configs, isKey);
    }

    /** Streams calls this to choose a partition; what it sends goes through the other. */
    @Override
    public byte @Nullable [] serialize(String topic, @Nullable T data) {
      return inner.serialize(topic, data);
    }

    @Override
    public byte @Nullable [] serialize(String topic, Headers headers, @Nullable T data) {
      byte[] bytes = inner.serialize(topic, headers, data);
      note(bytes, headers);
      return bytes;
    }

    @Override
    public void close() {
      inner.close();
    }
  }
}
