package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.didstream.model.verdict.Source;
import io.didstream.verifier.Request;
import io.didstream.verifier.TokenFrom;
import io.didstream.verifier.VerifierSettings;
import java.util.List;
import java.util.function.IntFunction;

/** The same credentials as a record's value, in its header, and in a field of an order. */
final class TokenFromSpeed {
  private static final int TOKENS = 20_000;
  private static final int LARGE_ORDERS = 2_000;
  private static final String ORDER =
      """
      {"id":"8f14e45f-ceea-467f-a34e-91c0d3f5b2a7","at":"2026-06-01T00:00:00Z",\
      "customer":{"name":"Ada Lovelace","city":"London","country":"GB"},\
      "lines":[{"sku":"A-1001","count":2,"price":19.99},{"sku":"B-2002","count":1,"price":5.5}],\
      "auth":{"token":"%s"},"currency":"GBP","total":45.48}\
      """;

  private TokenFromSpeed() {}

  static void run(Results results) throws Exception {
    // With its tables, EdDSA is the quickest to verify, so any other cost shows most.
    Corpus corpus = new Corpus("issuer", "EdDSA", 1);
    List<byte[]> tokens = corpus.credentials(0, TOKENS);
    List<List<Request.Header>> headers =
        tokens.stream()
            .map(token -> "Bearer " + new String(token, UTF_8))
            .map(bearer -> List.of(Request.Header.of("authorization", bearer)))
            .toList();
    List<byte[]> orders =
        tokens.stream()
            .map(token -> ORDER.replace("%s", new String(token, UTF_8)).getBytes(UTF_8))
            .toList();
    String line = "{\"sku\":\"A-1001\",\"count\":2,\"price\":19.99},";
    List<byte[]> large =
        orders.stream()
            .map(order -> new String(order, UTF_8).replace(line, line.repeat(221)).getBytes(UTF_8))
            .limit(LARGE_ORDERS)
            .toList();
    TokenFrom header = TokenFrom.parse("header:authorization");
    TokenFrom pointer = TokenFrom.parse("json:/auth/token");
    Race race =
        new Race(
            TOKENS,
            VerifierSpeed.whole(corpus.knowledge(), tokens),
            whole(corpus, i -> request(header, orders.get(i), headers.get(i), i)),
            whole(corpus, i -> request(pointer, orders.get(i), List.of(), i)),
            whole(corpus, i -> request(pointer, large.get(i % LARGE_ORDERS), List.of(), i)));
    results.figure("an order with its token", orders.get(0).length, "bytes");
    results.figure("from the value", race.micros(0), "us");
    results.atMost("from a header / from the value", race.ratio(1, 0), 1.1);
    results.atMost("from a pointer / from the value", race.ratio(2, 0), 1.1);
    results.figure("a large order", large.get(0).length, "bytes");
    results.figure("from a pointer into that / from the value", race.ratio(3, 0), "");
  }

  private static Request request(
      TokenFrom from, byte[] value, List<Request.Header> headers, int offset) {
    return Request.ofRecord(from, false, null, value, headers, new Source("orders", 0, offset));
  }

  private static Race.Contender whole(Corpus corpus, IntFunction<Request> requests) {
    return VerifierSpeed.whole(VerifierSettings.defaults(), corpus.knowledge(), requests);
  }
}
