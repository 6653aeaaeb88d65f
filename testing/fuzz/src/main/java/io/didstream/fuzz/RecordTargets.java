package io.didstream.fuzz;

import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.WarningCode;
import io.didstream.signer.TokenSigner;
import io.didstream.testkit.Fixtures;
import io.didstream.verifier.Request;
import io.didstream.verifier.TokenFrom;
import io.didstream.verifier.VerifierSettings;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Records whose token is in a header or a field, and signed events. */
final class RecordTargets {
  private static final String POINTER = "/auth/1/token";
  private static final TokenFrom HEADER = TokenFrom.parse("header:token");
  private static final byte[] KEY = bytes("42");
  private static final byte[] VALUE = bytes(json("{'order':42}"));

  /** A consumer's parser, which takes the last of two members with one name. */
  private static final ObjectMapper CONSUMER = new ObjectMapper();

  private final Judge judge = new Judge(VerifierSettings.defaults());
  private final String jwt = OwnSeeds.CLUB.jwt();
  private final Seed known =
      new Seed(
          "a record",
          "",
          List.of(),
          Map.of(OwnSeeds.CLUB.did(), bytes(OwnSeeds.CLUB.document())),
          Map.of(),
          List.of());

  List<Target<?>> all() {
    String event = json("{'n':[1.5,{'é':null}],'auth':[0,{'token':%s,'toke':0}],'aut':{}}", "%s");
    String signature = OwnSeeds.CLUB.signer().event(KEY, VALUE);
    return List.of(
        new Target<>(
            "pointer",
            List.of(
                event.replace("%s", '"' + jwt + '"'),
                "\0\0\0\0\1" + event.replace("%s", TokenSigner.general(jwt).toString())),
            Fixtures::bytes,
            (seed, value) -> takesAtPointer(value)),
        new Target<>(
            "record-header",
            List.of("Bearer " + jwt, '"' + signature + '"'),
            Fixtures::bytes,
            (seed, header) -> takesInHeader(header, VALUE)),
        new Target<>(
            "event-value",
            List.of(VALUE),
            value -> value,
            (seed, value) -> takesInHeader(bytes(signature), value)),
        Target.ofText(
            "event-signed",
            List.of(
                json(
                    "{'alg':'EdDSA','typ':'event+jws','kid':'%s#key-1','key#S256':'%s','aud':['a'],"
                        + "'iat':1,'exp':4e9,'jti':'a'}",
                    OwnSeeds.CLUB.did(), "c0dctApWjo2ooEXO0RATfhWfiQrE2og7axfcZRs6gEk")),
            header ->
                takesInHeader(
                    bytes(TestKey.KEY.jws(header, VALUE).replaceFirst("\\..*\\.", "..")), VALUE)));
  }

  private boolean takesAtPointer(byte[] value) throws IOException {
    Request request = Request.ofRecord(TokenFrom.parse("json:" + POINTER), KEY, value, List.of());
    Verdict verdict = judge.verdict(known, request);
    if (request.token().length == 0) {
      Target.require(verdict.status() != Status.VALID, "No token is valid", verdict);
      return false;
    }
    int start = value[0] == 0 ? 5 : 0;
    JsonNode seen =
        CONSUMER
            .readTree(Text.trim(new String(value, start, value.length - start, UTF_8)))
            .at(POINTER);
    Target.require(
        seen.isTextual()
            ? seen.asText().equals(new String(request.token(), UTF_8))
            : seen.equals(CONSUMER.readTree(new String(request.token(), UTF_8))),
        "A consumer finds another token",
        seen);
    Target.require(!coversValue(verdict), "A field's token passes for the value's", verdict);
    return verdict.status() == Status.VALID;
  }

  private boolean takesInHeader(byte[] header, byte[] value) {
    List<Request.Header> headers = List.of(new Request.Header("token", header));
    Verdict verdict = judge.verdict(known, Request.ofRecord(HEADER, KEY, value, headers));
    if (coversValue(verdict)) {
      Target.require(Arrays.equals(value, VALUE), "Another value passes as signed", verdict);
      for (Request changed :
          List.of(
              Request.ofRecord(HEADER, null, value, headers),
              Request.ofRecord(HEADER, KEY, new byte[0], headers))) {
        Target.require(
            !coversValue(judge.verdict(known, changed)), "Another record passes too", verdict);
      }
    }
    return verdict.status() == Status.VALID;
  }

  private static boolean coversValue(Verdict verdict) {
    return verdict.status() == Status.VALID
        && verdict.warnings().stream()
            .noneMatch(warning -> warning.code().equals(WarningCode.VALUE_NOT_SIGNED.toString()));
  }
}
