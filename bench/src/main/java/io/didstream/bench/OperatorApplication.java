package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.BasicConfigurator;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import com.sun.net.httpserver.HttpServer;
import io.didstream.model.verdict.Status;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.StreamVerifier;
import io.didstream.topology.WithVerdict;
import io.didstream.verifier.Request;
import io.didstream.verifier.TokenFrom;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A user's Streams application that does with the operator what the program does as a gate. */
public final class OperatorApplication {
  private static final Serde<byte[]> BYTES = Serdes.ByteArray();
  private static final TokenFrom TOKEN = TokenFrom.parse("header:" + Deployment.TOKEN_HEADER);

  private OperatorApplication() {}

  /** Takes the port of {@code /ready}, Streams' settings as name=value, and the state folder. */
  public static void main(String[] args) throws IOException {
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    BasicConfigurator console = new BasicConfigurator();
    console.setContext(root.getLoggerContext());
    console.configure(root.getLoggerContext());
    root.setLevel(Level.toLevel(System.getenv("LOG_LEVEL"), Level.WARN));
    Properties config = new Properties();
    for (String setting : List.of(args).subList(1, args.length - 1)) {
      String[] parts = setting.split("=", 2);
      config.put(parts[0], parts[1]);
    }
    config.put(StreamsConfig.STATE_DIR_CONFIG, args[args.length - 1]);
    KafkaStreams streams = streams(config);
    streams.setUncaughtExceptionHandler(cause -> StreamThreadExceptionResponse.REPLACE_THREAD);
    Runtime.getRuntime().addShutdownHook(new Thread(streams::close));
    streams.start();

    HttpServer server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(args[0])), 0);
    server.createContext(
        "/ready",
        exchange -> {
          exchange.sendResponseHeaders(
              streams.state() == KafkaStreams.State.RUNNING ? 200 : 503, -1);
          exchange.close();
        });
    server.start();
  }

  private static KafkaStreams streams(Properties config) {
    StreamsBuilder builder = new StreamsBuilder();
    StreamVerifier didstream =
        new StreamVerifier(
            builder,
            new Verifier(VerifierSettings.defaults()),
            PipelineSettings.defaults()
                .withRefreshes(false)
                .withSingleUse(true)
                .withLookupTimeout(FaultCluster.LOOKUP_TIMEOUT)
                .withMaxStoreDelay(FaultCluster.STORE_DELAY),
            config);
    KStream<byte[], WithVerdict<byte[]>> verified =
        didstream.verify(
            "orders",
            builder.stream(Deployment.OPERATOR.inputTopics(), Consumed.with(BYTES, BYTES)),
            BYTES,
            BYTES,
            OperatorApplication::request);
    verified
        .mapValues(WithVerdict::verdict)
        .to(
            (key, verdict, context) -> Topics.DEFAULT.verdicts(verdict.status()),
            Produced.with(BYTES, DidstreamSerdes.verdict()));
    verified
        .filter((key, each) -> each.verdict().status() == Status.VALID)
        .processValues(PassOn::new)
        .to(Deployment.PASS_TOPIC, Produced.with(BYTES, BYTES));
    didstream
        .retractions(verified)
        .to(Topics.DEFAULT.retractions(), Produced.with(BYTES, DidstreamSerdes.retraction()));
    return didstream.createStreams(builder.build());
  }

  private static Request request(Record<byte[], byte[]> record) {
    List<Request.Header> options = new ArrayList<>();
    List<Request.Header> others = new ArrayList<>();
    for (Header header : record.headers()) {
      (header.key().startsWith("didstream-") ? options : others)
          .add(new Request.Header(header.key(), header.value()));
    }
    return Request.ofRecord(
        TOKEN, record.key(), record.value(), others, options.toArray(Request.Header[]::new));
  }

  private static final class PassOn
      extends ContextualFixedKeyProcessor<byte[], WithVerdict<byte[]>, byte @Nullable []> {
    @Override
    public void process(FixedKeyRecord<byte[], WithVerdict<byte[]>> record) {
      Headers id =
          new RecordHeaders()
              .add("didstream-verdict-id", record.value().verdict().id().getBytes(UTF_8));
      context().forward(record.withValue(record.value().value()).withHeaders(id));
    }
  }
}
