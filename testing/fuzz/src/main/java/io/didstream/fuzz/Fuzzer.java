package io.didstream.fuzz;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What Jazzer calls. All targets share one JVM, since instrumenting takes seconds: an input's first
 * byte picks the target, and the next two the seed in whose surroundings the rest is tried.
 */
public final class Fuzzer {
  private static final int HEAD = 3;
  private static final List<Target<?>> TARGETS = new ArrayList<>();
  private static final Map<String, Long> EXECUTIONS = new LinkedHashMap<>();
  private static final Map<String, Long> ACCEPTED = new HashMap<>();

  private Fuzzer() {}

  /** Takes a folder for the corpus, then the names of the targets to run; none stands for all. */
  public static void fuzzerInitialize(String[] args) throws IOException {
    List<Seed> seeds =
        new ArrayList<>(Seed.readAll(Path.of("core/verifier/src/test/resources/cases")));
    seeds.addAll(OwnSeeds.all());
    Edits edits = new Edits(seeds);
    TARGETS.addAll(new TokenTargets(seeds, edits).all());
    TARGETS.addAll(new DocumentTargets(seeds, edits).all());
    TARGETS.addAll(new LogTargets(edits).all());
    TARGETS.addAll(IssuerKeysTargets.all());
    TARGETS.addAll(new MdocTargets().all());
    TARGETS.addAll(TextTargets.all(seeds));
    TARGETS.add(DerivedProofTarget.of(seeds));
    TARGETS.addAll(new AuditLogTargets(edits).all());
    TARGETS.addAll(CertificateTargets.all());
    TARGETS.addAll(new ResponseTargets(edits).all());
    TARGETS.addAll(new RecordTargets().all());
    List<String> names = TARGETS.stream().map(Target::name).toList();
    List<String> wanted = args.length == 1 ? names : List.of(args).subList(1, args.length);
    if (!names.containsAll(wanted)) {
      System.err.println("Usage: bench/fuzz [SECONDS] [TARGET...], out of " + names);
      System.exit(2);
    }
    for (String name : wanted) {
      EXECUTIONS.put(name, 0L);
      writeSeeds(TARGETS.get(names.indexOf(name)), names.indexOf(name), Path.of(args[0]));
    }
  }

  private static <S> void writeSeeds(Target<S> target, int number, Path corpus) throws IOException {
    for (int i = 0; i < target.seeds().size(); i++) {
      byte[] body = target.start().apply(target.seeds().get(i));
      Files.write(
          corpus.resolve(target.name() + i),
          ByteBuffer.allocate(HEAD + body.length)
              .put((byte) number)
              .putShort((short) i)
              .put(body)
              .array());
    }
  }

  /** Anything that this throws is a finding. */
  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    Target<?> target = input.length < HEAD ? null : TARGETS.get((input[0] & 0xff) % TARGETS.size());
    if (target != null && EXECUTIONS.containsKey(target.name())) {
      EXECUTIONS.merge(target.name(), 1L, Long::sum);
      if (target.run(
          ByteBuffer.wrap(input).getChar(1), Arrays.copyOfRange(input, HEAD, input.length))) {
        ACCEPTED.merge(target.name(), 1L, Long::sum);
      }
    }
  }

  /** Says how often each target ran, and how often its input got through to the end. */
  public static void fuzzerTearDown() {
    System.out.printf("%-18s %12s %12s%n", "target", "executions", "accepted");
    EXECUTIONS.forEach(
        (name, count) ->
            System.out.printf(
                Locale.ROOT, "%-18s %,12d %,12d%n", name, count, ACCEPTED.getOrDefault(name, 0L)));
  }
}
