package io.didstream.bench;

import static java.util.Objects.requireNonNull;

import io.didstream.app.Main;
import io.didstream.app.kafka.EmbeddedBroker;
import io.didstream.serdes.Topics;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@link Brokers} and three instances, each in a JVM of its own. */
final class FaultCluster implements AutoCloseable {
  static final String APPLICATION = "didstream";
  static final int INSTANCES = 3;

  /** Few, since each partition that joins a transaction costs a replicated write. */
  private static final int OUTPUT_PARTITIONS = 2;

  static final Duration TRANSACTION_TIMEOUT = Duration.ofSeconds(5);
  static final Duration STORE_DELAY = Duration.ofSeconds(5);
  private static final Duration SESSION_TIMEOUT = Duration.ofSeconds(2);

  /** Far longer than the load holds back a document, also across a restart of all brokers. */
  static final Duration LOOKUP_TIMEOUT = Duration.ofSeconds(60);

  private final Path folder;
  private final Deployment deployment;
  private final String guarantee;
  private final Ports ports = new Ports();
  private final Brokers brokers;
  private final List<Node> instances = new CopyOnWriteArrayList<>();
  private final Map<String, Integer> httpPorts = new HashMap<>();
  private final HttpClient http = HttpClient.newHttpClient();

  FaultCluster(Path folder, Deployment deployment, String guarantee) throws IOException {
    this.deployment = deployment;
    this.folder = folder;
    this.guarantee = guarantee;
    brokers = new Brokers(folder, ports);
    // Or a run that is interrupted leaves its processes behind, perhaps paused.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> nodes().forEach(Node::kill)));
  }

  /**
   * Starts all, and returns once the instances have made the other topics and are ready.
   *
   * @param release the jar that the instances run, or null for this build
   */
  void start(@Nullable Path release) throws Exception {
    for (Node broker : brokers.nodes()) {
      broker.start();
    }
    Poller poller = new Poller(this::requireAlive);
    poller.await("The brokers do not form a cluster", brokers::areInSync);
    List<String> outputs = new ArrayList<>(Topics.DEFAULT.verdicts());
    outputs.addAll(List.of(Topics.DEFAULT.retractions(), Topics.DEFAULT.lookups()));
    if (deployment.isGate()) {
      outputs.add(Deployment.PASS_TOPIC);
      for (Deployment.Input input : deployment.inputs) {
        brokers.create(List.of(input.topic()), input.partitions());
      }
    }
    brokers.create(outputs, OUTPUT_PARTITIONS);
    for (int i = 0; i < INSTANCES; i++) {
      addInstance(release);
    }
    for (Node instance : instances) {
      poller.await(instance.name() + " is not ready", () -> isReady(instance));
    }
    brokers.allowCompression(deployment.firstInput());
  }

  /** Starts an instance with a new name and an empty data folder. */
  Node addInstance(@Nullable Path release) throws IOException {
    // No name is the start of another, since a member is known by the start of its client id.
    String name = "instance%02d".formatted(httpPorts.size());
    httpPorts.put(name, ports.take());
    Node instance =
        new Node(
            folder,
            name,
            deployment == Deployment.OPERATOR ? application(name) : program(name, release));
    instances.add(instance);
    instance.start();
    return instance;
  }

  void removeInstance(Node instance) throws IOException, InterruptedException {
    instance.stop();
    instances.remove(instance);
  }

  /** Stops an instance, and starts this build on its data folder. */
  void upgrade(Node instance) throws IOException, InterruptedException {
    instance.stop();
    instance.install(program(instance.name(), null));
    instance.start();
  }

  private Node.Program program(String name, @Nullable Path release) {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "run",
                "--offline",
                "--bootstrap-servers=" + brokers.servers(),
                "--partitions=" + deployment.inputs.get(0).partitions(),
                "--replication-factor=" + Brokers.COUNT,
                "--http-port=" + httpPorts.get(name),
                "--threads=1",
                "--connect-timeout=2m",
                "--lookup-timeout=" + LOOKUP_TIMEOUT));
    if (release == null) {
      arguments.add("--limit-store-delay=" + STORE_DELAY);
    }
    if (deployment.isGate()) {
      arguments.addAll(
          List.of(
              "--tokens-topic=" + String.join(",", deployment.inputTopics()),
              "--start-from=earliest",
              "--token-from=header:" + Deployment.TOKEN_HEADER,
              "--header-options=true",
              "--pass-topic=" + Deployment.PASS_TOPIC,
              "--pass-unsigned-values",
              "--single-use"));
    }
    streamsSettings(name).forEach(setting -> arguments.addAll(List.of("--kafka", setting)));
    arguments.add("--data");
    return new Node.Program(
        release == null ? Node.THIS_BUILD : release.toString(), Main.class, arguments);
  }

  private Node.Program application(String name) {
    List<String> arguments = new ArrayList<>(List.of(String.valueOf(httpPorts.get(name))));
    arguments.addAll(streamsSettings(name));
    arguments.addAll(
        List.of(
            "application.id=" + APPLICATION,
            "bootstrap.servers=" + brokers.servers(),
            "replication.factor=" + Brokers.COUNT,
            // By default, a new partition takes minutes to be read, and a new instance to get work.
            "metadata.max.age.ms=5000",
            "probing.rebalance.interval.ms=60000"));
    return new Node.Program(Node.THIS_BUILD, OperatorApplication.class, arguments);
  }

  private List<String> streamsSettings(String name) {
    return List.of(
        "processing.guarantee=" + guarantee,
        "client.id=" + name,
        "session.timeout.ms=" + SESSION_TIMEOUT.toMillis(),
        "heartbeat.interval.ms=250",
        "num.standby.replicas=" + Integer.getInteger("standbys", 0),
        "transaction.timeout.ms=" + TRANSACTION_TIMEOUT.toMillis());
  }

  Brokers brokers() {
    return brokers;
  }

  List<Node> instances() {
    return instances;
  }

  private Stream<Node> nodes() {
    return Stream.concat(instances.stream(), brokers.nodes().stream());
  }

  void requireAlive() {
    nodes().forEach(Node::requireAlive);
  }

  boolean isReady(Node instance) throws InterruptedException {
    HttpResponse<String> response = get(instance, "/ready");
    return response != null && response.statusCode() == 200;
  }

  /** Returns NaN if the instance does not report this series. */
  double metric(Node instance, String series) throws InterruptedException {
    HttpResponse<String> response = get(instance, "/metrics");
    return (response == null ? "" : response.body())
        .lines()
        .filter(line -> line.startsWith(series + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(series.length() + 1)))
        .findAny()
        .orElse(Double.NaN);
  }

  private @Nullable HttpResponse<String> get(Node instance, String path)
      throws InterruptedException {
    String address = EmbeddedBroker.address(requireNonNull(httpPorts.get(instance.name())));
    try {
      return http.send(
          HttpRequest.newBuilder(URI.create("http://" + address + path))
              .timeout(Duration.ofSeconds(10))
              .build(),
          HttpResponse.BodyHandlers.ofString());
    } catch (IOException notListening) {
      return null;
    }
  }

  /**
   * Whether this instance is ready and has a partition of the tokens. The group alone may still
   * list the member that a killed process was.
   */
  boolean hasWork(Node instance) throws InterruptedException {
    try {
      return isReady(instance)
          && requireNonNull(
                  brokers
                      .admin()
                      .describeConsumerGroups(List.of(APPLICATION))
                      .all()
                      .get()
                      .get(APPLICATION))
              .members()
              .stream()
              .filter(member -> member.clientId().startsWith(instance.name()))
              .flatMap(member -> member.assignment().topicPartitions().stream())
              .anyMatch(partition -> partition.topic().equals(deployment.firstInput()));
    } catch (ExecutionException noGroupYet) {
      return false;
    }
  }

  @Override
  public void close() {
    instances.forEach(Node::kill);
    brokers.close();
  }
}
