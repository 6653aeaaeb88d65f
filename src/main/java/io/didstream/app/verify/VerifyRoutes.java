package io.didstream.app.verify;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.didstream.app.http.AsyncRoute;
import io.didstream.app.http.Call;
import io.didstream.app.http.Response;
import io.didstream.app.verify.VerifyService.Plan;
import io.didstream.model.verdict.Kind;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.verifier.Limit;
import io.didstream.verifier.Request;
import io.didstream.verifier.VerifierSettings;
import io.didstream.verifier.request.Options;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serializer;

/** The routes under {@code /v1/}, which {@code openapi.json} describes. */
public final class VerifyRoutes {
  static final String JSON = "application/json";
  static final Serializer<Verdict> VERDICTS = DidstreamSerdes.verdict().serializer();

  /** An option in the URL would go unchecked. */
  static final String NO_QUERY = "The URL takes no query; options go in didstream- headers";

  /** Room for the JSON around a credential. A token just over its limit gets a verdict, too. */
  private static final int BYTES_AROUND_TOKEN = 64 << 10;

  private VerifyRoutes() {}

  public static Map<String, AsyncRoute> of(
      VerifyService service, ApiSettings settings, VerifierSettings verifierSettings) {
    int maxBodyBytes = verifierSettings.limit(Limit.TOKEN_SIZE) + BYTES_AROUND_TOKEN;
    Function<Function<Call, Plan>, AsyncRoute> post =
        reader -> new AsyncRoute(0, maxBodyBytes, call -> service.submit(() -> reader.apply(call)));
    return Map.of(
        "/v1/verify",
        post.apply(call -> read(call, settings)),
        "/v1/credentials/verify",
        post.apply(new VcApiRoute(Kind.CREDENTIAL, service.verifier(), settings)::read),
        "/v1/presentations/verify",
        post.apply(new VcApiRoute(Kind.PRESENTATION, service.verifier(), settings)::read),
        "/v1/openapi.json",
        file("openapi.json"),
        "/v1/verdict.schema.json",
        file("verdict.schema.json"));
  }

  private static Plan read(Call call, ApiSettings settings) {
    if (!call.query().isEmpty()) {
      return new VerifyService.Reply(Response.text(400, NO_QUERY));
    }
    return new VerifyService.Verify(
        new Request(call.body(), optionsOf(call), null),
        settings.forbidden(),
        settings.lookupTimeout(),
        verdict ->
            Response.of(JSON, VERDICTS.serialize("", verdict))
                .withStatus(verdict.status() == Status.VALID ? 200 : 422));
  }

  /** The headers that are options or look like them, each as often as it came, byte for byte. */
  static List<Request.Header> optionsOf(Call call) {
    List<Request.Header> options = new ArrayList<>();
    for (Call.Header header : call.headers()) {
      if (Options.isMeantForUs(header.name()) || Options.isNamedLikeOne(header.name())) {
        options.add(new Request.Header(header.name(), header.value().getBytes(ISO_8859_1)));
      }
    }
    return options;
  }

  private static AsyncRoute file(String name) {
    try (InputStream in = requireNonNull(DidstreamSerdes.class.getResourceAsStream(name))) {
      return AsyncRoute.constant(Response.of(JSON, in.readAllBytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
