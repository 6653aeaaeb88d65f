package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The stream with credentials from a crowd of DIDs, as a share of its rate with 100 DIDs. */
final class CrowdSpeed {
  private static final int TOKENS = Integer.getInteger("tokens", 100_000);
  private static final int WARM = 2;
  private static final int ROUNDS = Integer.getInteger("rounds", 3);
  private static final int FEW = 100;
  private static final String ANY_DID = "did:web:any.example";

  private final String algorithm = Bench.ALGORITHMS.get(0);
  private final Corpus claims = new Corpus(i -> ANY_DID, algorithm, 1);
  private final Map<Integer, TrafficKey> keys = new ConcurrentHashMap<>();

  /** For the documents of DIDs that never sign, since a million keys take long to make. */
  private final TrafficKey unused = new TrafficKey(algorithm);

  private CrowdSpeed() {}

  static void inTurn(Results results) throws Exception {
    int dids = Integer.getInteger("dids", 100_000);
    new CrowdSpeed().run(dids, IntStream.iterate(0, i -> (i + 1) % dids), 0.5, results);
  }

  /** The DID of rank n signs 1/n as often as the first. Each round has new draws. */
  static void byZipf(Results results) throws Exception {
    int dids = Integer.getInteger("dids", 1_000_000);
    double[] sums = IntStream.rangeClosed(1, dids).mapToDouble(rank -> 1.0 / rank).toArray();
    Arrays.parallelPrefix(sums, Double::sum);
    IntStream signers =
        new SplittableRandom(1)
            .doubles(0, sums[dids - 1])
            .mapToInt(draw -> Math.abs(Arrays.binarySearch(sums, draw) + 1));
    new CrowdSpeed().run(dids, signers, 0.45, results);
  }

  private void run(int dids, IntStream signers, double target, Results results) throws Exception {
    List<byte[]> ofFew = credentials(IntStream.range(0, TOKENS).map(i -> i % FEW).toArray());
    List<byte[]> ofCrowd = credentials(signers.limit((long) (WARM + ROUNDS) * TOKENS).toArray());
    try (Rig rig = new Rig();
        Lane few = new Lane(rig, "few");
        Lane crowd = new Lane(rig, "crowd")) {
      few.feed(FEW, CrowdSpeed::did, this::document);
      crowd.feed(dids, CrowdSpeed::did, this::document);
      few.didstream();
      long start = System.nanoTime();
      crowd.didstream();
      results.figure(
          "until a new instance has read " + dids + " documents",
          (System.nanoTime() - start) / 1e9,
          "s");
      List<double[]> measured = new ArrayList<>();
      for (int round = 0; round < WARM + ROUNDS; round++) {
        double fewBefore = cpuMicros(few);
        double fewRate = few.rate(ofFew);
        double fewMicros = (cpuMicros(few) - fewBefore) / TOKENS;
        double before = cpuMicros(crowd);
        double rate = crowd.rate(ofCrowd.subList(round * TOKENS, (round + 1) * TOKENS));
        measured.add(new double[] {fewRate, rate, fewMicros, (cpuMicros(crowd) - before) / TOKENS});
      }
      Rounds rounds = new Rounds(measured.subList(WARM, measured.size()));
      results.figure(algorithm + ": with 100 DIDs", rounds.median(all -> all[0]), "a second");
      results.figure("  the instance's CPU time for each", rounds.median(all -> all[2]), "us");
      results.figure(algorithm + ": with the crowd", rounds.median(all -> all[1]), "a second");
      results.figure("  the instance's CPU time for each", rounds.median(all -> all[3]), "us");
      results.atLeast(
          "the crowd's rate / that of 100", rounds.median(all -> all[1] / all[0]), target);
      Memory.peakMemory(crowd.process(), results);
      Rig.stop(crowd.process());
      results.figure("a document", document(dids - 1).length, "bytes");
      results.figure(
          "the instance's disk, for each DID",
          (double) sizeOf(rig.folder().resolve("crowd")) / dids,
          "bytes");
    }
  }

  private static String did(int number) {
    return "did:web:member" + number + ".example";
  }

  private byte[] document(int number) {
    return """
    {"@context":["https://www.w3.org/ns/did/v1","https://w3id.org/security/multikey/v1"],\
    "id":"%1$s","verificationMethod":[{"id":"%1$s#key-1","type":"Multikey",\
    "controller":"%1$s","publicKeyMultibase":"%2$s"}],\
    "authentication":["%1$s#key-1"],"assertionMethod":["%1$s#key-1"]}\
    """
        .formatted(did(number), keys.getOrDefault(number, unused).multikey())
        .getBytes(UTF_8);
  }

  private List<byte[]> credentials(int[] signers) {
    return IntStream.range(0, signers.length)
        .parallel()
        .mapToObj(
            i ->
                keys.computeIfAbsent(signers[i], any -> new TrafficKey(algorithm))
                    .jwt(
                        did(signers[i]) + "#key-1",
                        claims.claims(i, "").replace(ANY_DID, did(signers[i])))
                    .getBytes(UTF_8))
        .toList();
  }

  private static double cpuMicros(Lane lane) {
    return lane.process().info().totalCpuDuration().orElseThrow().toNanos() / 1e3;
  }

  private static long sizeOf(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }
}
