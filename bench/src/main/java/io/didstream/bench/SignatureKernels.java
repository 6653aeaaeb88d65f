package io.didstream.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.didstream.verifier.crypto.Crypto;
import io.didstream.verifier.crypto.PreparedKey;
import io.didstream.verifier.crypto.ReadyKey;
import io.didstream.verifier.crypto.tables.Tables;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.keys.EncodedKeys;
import io.didstream.verifier.keys.Encodings;
import io.didstream.verifier.keys.KeyMaterial;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** JMH benchmarks of one signature over 600 bytes, under 100 keys in turn. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class SignatureKernels {
  private static final int KEYS = 100;

  /** Enough that the entries which they need from the tables do not stay in the nearer caches. */
  private static final int SIGNATURES = 5000;

  private record Signed(
      KeyMaterial key, ReadyKey withTable, ReadyKey inLibrary, byte[] input, byte[] signature) {}

  @Param({"EdDSA", "ES256", "ES256K"})
  public String name = "";

  private final Crypto withoutTables = new Crypto(true);
  private final List<Signed> all = new ArrayList<>();
  private Algorithm algorithm = Algorithm.EDDSA;
  private int next;

  static void run(Results results) throws RunnerException {
    new Runner(
            new OptionsBuilder()
                .include(SignatureKernels.class.getName())
                .param("name", Bench.ALGORITHMS.toArray(String[]::new))
                .shouldFailOnError(true)
                .build())
        .run();
  }

  @Setup
  public void sign() {
    algorithm = requireNonNull(Algorithm.named(name));
    Crypto withTables = new Crypto(true, new Tables(48 << 20, 1));
    List<TrafficKey> keys = Stream.generate(() -> new TrafficKey(name)).limit(KEYS).toList();
    for (int i = 0; i < SIGNATURES; i++) {
      TrafficKey key = keys.get(i % KEYS);
      KeyMaterial material =
          requireNonNull(EncodedKeys.withCodec(Encodings.multibase(key.multikey())));
      byte[] input = "%600d".formatted(i).getBytes(US_ASCII);
      Signed signed =
          new Signed(
              material,
              i < KEYS ? withTables.prepare(material).ready() : all.get(i % KEYS).withTable(),
              i < KEYS ? withoutTables.prepare(material).ready() : all.get(i % KEYS).inLibrary(),
              input,
              key.sign(input));
      verify(signed.withTable(), signed);
      all.add(signed);
    }
  }

  @Benchmark
  public void hotKey() {
    Signed signed = next();
    verify(signed.withTable(), signed);
  }

  @Benchmark
  public void nativeLibrary() {
    Signed signed = next();
    verify(signed.inLibrary(), signed);
  }

  /** What a key that is seen once costs on top: its order test or its decompression. */
  @Benchmark
  public PreparedKey prepareKey() {
    return withoutTables.prepare(next().key());
  }

  private Signed next() {
    next = (next + 1) % SIGNATURES;
    return all.get(next);
  }

  private void verify(ReadyKey key, Signed signed) {
    if (!key.verifies(algorithm, signed.input(), signed.signature())) {
      throw new IllegalStateException("A signature was not valid");
    }
  }
}
