package io.didstream.app.doctor;

import static io.didstream.topology.admin.AdminCalls.await;

import io.didstream.app.access.KafkaTools;
import io.didstream.app.access.Needs;
import io.didstream.app.access.Right;
import io.didstream.app.access.RightsReport;
import io.didstream.app.kafka.Cluster;
import io.didstream.topology.PipelineTopics;
import io.didstream.topology.admin.TopicSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.errors.AuthorizationException;

/**
 * Runs the checks in order.
 *
 * @param principal whom the printed commands grant rights to
 * @param patience how long a transaction may stay open
 */
public record Doctor(Cluster cluster, String principal, Duration patience) {
  /** Reports each finding as it is made. Throws if the cluster cannot be reached. */
  public void examine(
      PipelineTopics configured, Function<PipelineTopics, Needs> needsOf, Consumer<Finding> report)
      throws InterruptedException {
    try (Admin admin = cluster.connect()) {
      Collection<Node> brokers = await(admin.describeCluster().nodes());
      String who = cluster.login().principal();
      report.accept(
          Finding.ok(
              "Connected to " + cluster.bootstrapServers() + (who == null ? "" : " as " + who)));
      VersionCheck.run(admin, brokers, cluster.connectMillis()).forEach(report);

      Set<String> existing = await(admin.listTopics().names());
      PipelineTopics pipeline = withPartitions(configured, admin);
      Needs needs = needsOf.apply(pipeline);
      KafkaTools tools = cluster.tools();
      checkRights(admin, needs, pipeline, report);
      List<String> read = new ArrayList<>(pipeline.settings().ownInputs());
      read.retainAll(Right.topicsIn(needs.rights()));
      read.forEach(topic -> report.accept(OwnInputCheck.run(admin, topic, pipeline.settings())));
      new TopicsCheck(admin, pipeline, tools, brokers.size())
          .run(needs.topics().stream().filter(pipeline.all()::contains).toList(), existing)
          .forEach(report);

      List<String> used =
          Right.topicsIn(needs.rights()).stream().filter(existing::contains).toList();
      if (!used.isEmpty()) {
        OpenTransactionsCheck.run(admin, used, patience, tools).forEach(report);
      }
    }
  }

  private static PipelineTopics withPartitions(PipelineTopics configured, Admin admin) {
    try {
      return configured.withPartitionsIn(admin);
    } catch (AuthorizationException namedWithTheRights) {
      return configured;
    }
  }

  private void checkRights(
      Admin admin, Needs needs, PipelineTopics pipeline, Consumer<Finding> report) {
    if (!cluster.login().shared()) {
      report.accept(
          Finding.warning(
              "The rights are not checked, since the admin client, the consumers and the producers"
                  + " have security settings of their own"));
      return;
    }
    RightsReport rights = cluster.probe(admin).ask(needs);
    List<String> ofPipeline = pipeline.all().stream().map(TopicSpec::name).toList();
    List<String> created =
        needs.topics().stream().map(TopicSpec::name).filter(ofPipeline::contains).toList();
    RightsCheck.run(rights, created, principal, cluster.tools()).forEach(report);
    Right.topicsIn(rights.with(RightsReport.Answer.NO_TOPIC)).stream()
        .filter(topic -> ofPipeline.contains(topic) && !created.contains(topic))
        .forEach(
            topic -> report.accept(Finding.problem(topic + " does not exist; run creates it")));
  }
}
