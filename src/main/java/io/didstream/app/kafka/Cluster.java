package io.didstream.app.kafka;

import io.didstream.app.access.KafkaTools;
import io.didstream.app.access.Login;
import io.didstream.app.access.Needs;
import io.didstream.app.access.Right;
import io.didstream.app.access.RightsProbe;
import io.didstream.app.access.RightsReport;
import io.didstream.app.console.CommandException;
import io.didstream.app.settings.KafkaSettings;
import io.didstream.app.settings.Parsers;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.model.verdict.Status;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.resolver.ConsumerFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The Kafka cluster that the settings name, and how to reach it.
 *
 * @param checksRights false for the embedded broker, which has no ACLs
 */
public record Cluster(
    String bootstrapServers, KafkaSettings kafka, Duration connectTimeout, boolean checksRights) {
  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
  private static final int PROBE_MILLIS = 1000;

  /** The given cluster, or else the embedded broker of a running pipeline. */
  public static Cluster of(Settings settings) {
    String embedded = EmbeddedBroker.address(settings.get(Setting.PORT, Parsers::port));
    return at(settings.get(Setting.BOOTSTRAP_SERVERS, Cluster::servers, embedded), settings);
  }

  public static Cluster at(String bootstrapServers, Settings settings) {
    return new Cluster(
        bootstrapServers,
        new KafkaSettings(settings),
        settings.get(Setting.CONNECT_TIMEOUT, Parsers::duration),
        settings.isOn(Setting.CHECK_RIGHTS) && settings.isGiven(Setting.BOOTSTRAP_SERVERS));
  }

  private static String servers(String text) {
    List<String> servers = Parsers.list(text);
    for (String server : servers) {
      if (Utils.getHost(server) == null || Utils.getPort(server) == null) {
        throw new IllegalArgumentException("it is not a list of host:port");
      }
    }
    return String.join(",", servers);
  }

  public Map<String, Object> clientConfig(String client) {
    return kafka.forClient(client, bootstrapServers);
  }

  /** Kafka's own tools, as an administrator would call them for this cluster. */
  public KafkaTools tools() {
    return new KafkaTools(bootstrapServers, login().secured());
  }

  public Login login() {
    return Login.of(clientConfig("admin"), List.copyOf(kafka.all().keySet()));
  }

  public RightsProbe probe(Admin admin) {
    return new RightsProbe(admin, clientConfig("producer"), connectMillis());
  }

  /** Fails with all the required rights that the cluster denies, and warns of the others. */
  public void requireRights(Admin admin, Needs needs) {
    if (!checksRights || !login().shared()) {
      return;
    }
    RightsReport report = probe(admin).ask(needs);
    if (!report.missing().isEmpty()) {
      throw lacking(needs, report.missing());
    }
    report
        .missingOptional()
        .forEach(
            (purpose, rights) ->
                LOG.warn(
                    "{} cannot {}, since it lacks {}",
                    login().who(),
                    purpose,
                    Right.inWords(rights)));
  }

  CommandException lacking(Needs needs, List<Right> rights) {
    return CommandException.of(
        "%s lacks %s. With the same settings, ./didstream doctor%s prints the commands for an administrator"
            .formatted(
                login().who(),
                Right.inWords(rights),
                needs.command().equals("run") ? "" : " --for " + needs.command()));
  }

  public int connectMillis() {
    return (int) Math.min(connectTimeout.toMillis(), Integer.MAX_VALUE);
  }

  /** A read_committed consumer, which joins no group unless {@code overrides} names one. */
  public KafkaConsumer<byte[], byte[]> consumer(Map<String, Object> overrides) {
    return ConsumerFactory.readCommitted(clientConfig("consumer"), overrides);
  }

  /**
   * The flags that {@code send} needs to reach a pipeline for bare tokens, each with a leading
   * space.
   */
  public String flagsToReach(PipelineSettings settings) {
    Topics topics = settings.topics();
    StringBuilder names = new StringBuilder();
    for (Status status : Status.values()) {
      if (!settings.verdictTopic(status).equals(topics.verdicts(status))) {
        names.append(" --" + status + "-topic ").append(settings.verdictTopic(status));
      }
    }
    return (bootstrapServers.equals(
                EmbeddedBroker.address(Parsers.port(Setting.PORT.defaultValue())))
            ? ""
            : " --bootstrap-servers " + bootstrapServers)
        + (topics.equals(Topics.DEFAULT) ? "" : " --topic-prefix " + topics.prefix())
        + names;
  }

  /** Lists all topics of the cluster, and fails if those that a command uses are not among them. */
  Set<String> topicsOfPipeline(Admin admin, Topics topics, List<String> used)
      throws InterruptedException {
    try {
      Set<String> all = admin.listTopics().names().get();
      if (!all.containsAll(used)) {
        throw CommandException.of(
            "There is no pipeline with the topic prefix "
                + topics.prefix()
                + " at "
                + bootstrapServers
                + " that has "
                + String.join(", ", used.stream().filter(name -> !all.contains(name)).toList())
                + "; start one with ./didstream run, or name the topics as for run");
      }
      return all;
    } catch (ExecutionException e) {
      throw CommandException.because("Cannot list the topics", e);
    }
  }

  /** Creates an admin client, and checks that the cluster answers. */
  public Admin connect() throws InterruptedException {
    Admin admin;
    try {
      admin = Admin.create(clientConfig("admin"));
    } catch (KafkaException e) {
      throw CommandException.because("Cannot connect to Kafka at " + bootstrapServers, e);
    }
    try {
      admin
          .describeCluster(new DescribeClusterOptions().timeoutMs(connectMillis()))
          .clusterId()
          .get();
      return admin;
    } catch (ExecutionException e) {
      admin.close(Duration.ZERO);
      throw CommandException.of(
          "Cannot reach Kafka at "
              + bootstrapServers
              + ": "
              + (e.getCause() instanceof TimeoutException
                  ? explainTimeout()
                  : CommandException.reason(e)));
    }
  }

  /** Probes the port to explain a timeout, which is all that Kafka's client reports. */
  private String explainTimeout() {
    String server = Parsers.list(bootstrapServers).get(0);
    try (Socket socket = new Socket()) {
      socket.connect(
          new InetSocketAddress(Utils.getHost(server), Utils.getPort(server)), PROBE_MILLIS);
      return "it accepts connections, but no broker answered; check security.protocol and the"
          + " broker's advertised.listeners";
    } catch (UnknownHostException e) {
      return "the host is not known";
    } catch (IOException e) {
      return CommandException.reason(e) + "; is it running?";
    }
  }
}
