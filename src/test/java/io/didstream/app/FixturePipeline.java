package io.didstream.app;

import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.EmbeddedBroker;
import io.didstream.app.kafka.Pipeline;
import io.didstream.app.kafka.StreamsSetup;
import io.didstream.app.process.DataFolder;
import io.didstream.app.process.Logging;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.SettingsMapper;
import io.didstream.topology.PipelineListener;
import io.didstream.topology.PipelineSettings;
import io.didstream.verifier.Verifier;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;

/** What {@code didstream run --offline} runs, in this JVM, on the data folder of a fixture. */
final class FixturePipeline implements AutoCloseable {
  static final Path FIXTURES = Path.of("test/resources/fixtures");

  /** Beside the data folder in a fixture: what its issuers signed for the test to send later. */
  static final String INPUTS = "inputs.json";

  static final Duration AGES = Duration.ofDays(200 * 365);
  static final String DATA = "data";

  /** The topics that the stores can be built from. */
  static final List<String> STORED =
      List.of(
          "didstream.did-resolutions",
          "didstream.status-lists",
          "didstream-didstream-waiting-changelog",
          "didstream-didstream-watches-changelog");

  private final Settings settings;
  private final EmbeddedBroker broker;
  private Pipeline pipeline;

  private final StreamsSetup setup;
  final DataFolder data;
  final Client client;

  FixturePipeline(Path folder) {
    this(folder, Map.of());
  }

  /** With an own topic, a pass topic, and single use of every token. */
  static FixturePipeline gate(Path folder, String tokenFrom) throws Exception {
    FixturePipeline gate =
        new FixturePipeline(
            folder,
            Map.of(
                Setting.TOKENS_TOPIC, "orders",
                Setting.TOKEN_FROM, tokenFrom,
                Setting.HEADER_OPTIONS, "true",
                Setting.PASS_TOPIC, "checked",
                Setting.PASS_UNSIGNED_VALUES, "true",
                Setting.SINGLE_USE, "true",
                Setting.ONCE, "true"));
    gate.liftLimits("lookupTimeout", "longestWatch", "longestSingleUse");
    return gate;
  }

  /** Starts only the broker, which lets no group's offsets expire. */
  private FixturePipeline(Path folder, Map<Setting, String> more) {
    Map<Setting, String> flags = new EnumMap<>(Setting.class);
    flags.putAll(
        Map.of(Setting.OFFLINE, "true", Setting.PARTITIONS, "1", Setting.LOOKUP_TIMEOUT, "500ms"));
    flags.putAll(more);
    settings = Settings.load(null, Map.of(), flags, Map.of());
    setup = new StreamsSetup(settings);
    Logging.silence();
    data = DataFolder.lock(folder.resolve(DATA));
    broker =
        EmbeddedBroker.start(
            data.broker(), 0, Map.of("offsets.retention.minutes", "" + Integer.MAX_VALUE));
    client = new Client(broker.address(), "didstream.");
  }

  void start() throws IOException, InterruptedException {
    pipeline =
        Pipeline.start(
            Cluster.at(broker.address(), settings),
            setup,
            new Verifier(SettingsMapper.verifier(settings, message -> {})),
            new PipelineListener() {},
            data,
            () -> {});
  }

  /** Goes past the settings' limits, which is safe since a store holds only the resulting times. */
  void liftLimits(String... fields) throws Exception {
    for (String name : fields) {
      Field field = PipelineSettings.class.getDeclaredField(name);
      field.setAccessible(true);
      field.set(setup.pipeline(), AGES);
    }
  }

  void keepForAges() throws Exception {
    for (String topic : client.admin.listTopics().names().get()) {
      configure(topic, "retention.ms", "-1");
      // The stores count as current for half of this time.
      configure(topic, "delete.retention.ms", "" + AGES.multipliedBy(2).toMillis());
    }
  }

  void configure(String topic, String name, String value) throws Exception {
    client
        .admin
        .incrementalAlterConfigs(
            Map.of(
                new ConfigResource(ConfigResource.Type.TOPIC, topic),
                List.of(new AlterConfigOp(new ConfigEntry(name, value), AlterConfigOp.OpType.SET))))
        .all()
        .get();
  }

  String servers() {
    return broker.address();
  }

  @Override
  public void close() throws IOException {
    if (pipeline != null) {
      pipeline.close();
    }
    client.close();
    broker.close();
    data.close();
  }
}
