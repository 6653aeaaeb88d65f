package io.didstream.bench;

import static java.util.Objects.requireNonNull;

import io.didstream.app.process.Logging;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the parts that are named, or all. The exit status is 1 if a target is missed. */
public final class Bench {
  static final List<String> ALGORITHMS =
      List.of(System.getProperty("algorithms", "EdDSA,ES256,ES256K").split(","));

  private static final List<String> FAULTS =
      List.of("faults-long", "faults-gate", "faults-operator", "faults-cluster");

  interface Part {
    void run(Results results) throws Exception;
  }

  private Bench() {}

  public static void main(String[] args) throws Exception {
    Map<String, Part> parts = new LinkedHashMap<>();
    parts.put("verifier", VerifierSpeed::run);
    parts.put("tables", TableSpeed::run);
    parts.put("agreement", TableAgreement::run);
    parts.put("kernels", SignatureKernels::run);
    parts.put("formats", FormatSpeed::run);
    parts.put("profiles", FormatSpeed::profiles);
    parts.put("rdf", RdfSpeed::run);
    parts.put("wallets", WalletSpeed::run);
    parts.put("sd-jwt", SdJwtPeer::run);
    parts.put("json", JsonSpeed::run);
    parts.put("token-from", TokenFromSpeed::run);
    parts.put("command", CommandSpeed::run);
    parts.put("traffic", TrafficSpeed::run);
    parts.put("traffic-in-process", TrafficSpeed::inProcess);
    parts.put("start", StartUp::run);
    parts.put("restart", Restart::run);
    parts.put("stream", StreamSpeed::run);
    parts.put("stream-wallets", StreamSpeed::wallets);
    parts.put("stream-crowd", CrowdSpeed::inTurn);
    parts.put("stream-zipf", CrowdSpeed::byZipf);
    parts.put("latency", Latency::run);
    parts.put("http", HttpSpeed::run);
    parts.put("scale", Scale::run);
    parts.put("monitoring", MonitoringCost::run);
    parts.put("streams", OwnStreamsCost::run);
    parts.put("resolver", ResolverSpeed::run);
    parts.put("memory", Memory::run);
    parts.put("watches", WatchSpeed::run);
    parts.put("faults-long", FaultRun::longRun);
    parts.put("faults-gate", results -> FaultRun.of(Deployment.GATE, results));
    parts.put("faults-operator", results -> FaultRun.of(Deployment.OPERATOR, results));
    parts.put("faults-cluster", Builds::clusterTests);
    parts.put("faults-short", FaultRun::eachKindOnce);
    parts.put("faults-broker", FaultRun::brokerKills);
    parts.put("faults-control", FaultRun::control);
    parts.put("faults-release", FaultRun::releaseControl);
    parts.put("limits", Limits::run);
    parts.put("waiting", WaitingLimits::run);

    List<String> wanted = args.length == 0 ? List.copyOf(parts.keySet()) : expand(args);
    if (!parts.keySet().containsAll(wanted)) {
      System.err.println("Usage: bench/run " + parts.keySet() + ", or faults for " + FAULTS);
      System.exit(2);
    }
    Logging.silence();
    Results results = new Results();
    System.out.printf(
        "%d cores, %s %s, Java %s%n",
        Runtime.getRuntime().availableProcessors(),
        System.getProperty("os.name"),
        System.getProperty("os.arch"),
        Runtime.version());
    for (String name : wanted) {
      System.out.println("\n" + name);
      requireNonNull(parts.get(name)).run(results);
    }
    System.exit(results.allMet() ? 0 : 1);
  }

  private static List<String> expand(String[] names) {
    return Stream.of(names)
        .flatMap(name -> name.equals("faults") ? FAULTS.stream() : Stream.of(name))
        .toList();
  }
}
