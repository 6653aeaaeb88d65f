package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.internals.RecordHeader;

/**
 * The pipeline with a token in a header, in a field, and for single use, beside one in the value.
 */
final class OwnStreamsCost {
  private static final int TOKENS = 120_000;
  private static final String ORDER =
      "{\"order\":\"A-1027\",\"lines\":[{\"sku\":\"oar\",\"count\":2,\"price\":149.5}],\"paid\":true";

  private OwnStreamsCost() {}

  static void run(Results results) throws Exception {
    Corpus corpus = Corpus.ofBusyIssuers("EdDSA");
    List<Lane.Event> inValue = forOneUse(corpus, 0);
    List<String> tokens = inValue.stream().map(event -> new String(event.value(), UTF_8)).toList();
    List<Lane.Event> inHeader = tokens.stream().map(OwnStreamsCost::inHeader).toList();
    List<Lane.Event> inField = tokens.stream().map(OwnStreamsCost::inField).toList();
    AtomicInteger used = new AtomicInteger();
    try (Rig rig = new Rig();
        Lane value = new Lane(rig, "value");
        Lane header = new Lane(rig, "header");
        Lane pointer = new Lane(rig, "pointer");
        Lane once = new Lane(rig, "once")) {
      List.of(value, header, pointer, once).forEach(lane -> lane.feed(corpus));
      value.didstream();
      header.didstream("--token-from=header:authorization", "--header-options=false");
      pointer.didstream("--token-from=json:/auth/token", "--header-options=false");
      once.didstream("--single-use", "--once");
      Rounds rounds =
          new Rounds(
              4,
              9,
              List.of(
                  () -> header.rateToTheEnd(inHeader),
                  () -> value.rateToTheEnd(inValue),
                  () -> pointer.rateToTheEnd(inField),
                  () -> once.rateToTheEnd(forOneUse(corpus, used.getAndAdd(TOKENS)))));
      results.figure("from the value", rounds.median(rates -> rates[1]), "a second");
      results.atMost("the cost from a header", rounds.median(rates -> rates[1] / rates[0]), 1.1);
      results.atMost("the cost from a pointer", rounds.median(rates -> rates[1] / rates[2]), 1.1);
      results.atLeast(
          "the share of the rate with single use",
          rounds.median(rates -> rates[3] / rates[1]),
          0.5);
    }
  }

  private static List<Lane.Event> forOneUse(Corpus corpus, int from) {
    long exp = Instant.now().plus(Duration.ofHours(12)).getEpochSecond();
    return IntStream.range(from, from + TOKENS)
        .parallel()
        .mapToObj(number -> new Lane.Event(corpus.credential(number, exp), List.of()))
        .toList();
  }

  private static Lane.Event inHeader(String token) {
    return new Lane.Event(
        (ORDER + "}").getBytes(UTF_8),
        List.of(new RecordHeader("authorization", ("Bearer " + token).getBytes(UTF_8))));
  }

  private static Lane.Event inField(String token) {
    return new Lane.Event(
        (ORDER + ",\"auth\":{\"token\":\"" + token + "\"}}").getBytes(UTF_8), List.of());
  }
}
