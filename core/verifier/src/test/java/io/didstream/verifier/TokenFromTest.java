package io.didstream.verifier;

import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.Request.Header;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tokens in a header or a field of a record. */
class TokenFromTest {
  private static final TestIssuer ISSUER = TestIssuer.selfContained();
  private static final String TOKEN = ISSUER.jwt("'aud':'shop'");
  private static final TokenFrom AUTHORIZATION = TokenFrom.parse("header:authorization");
  private static final Header SHOP = Header.of("didstream-audience", "shop");
  private static final Desk DESK = new Desk();

  private static Verdict verdict(Request request) {
    return DESK.outcome(request).verdict();
  }

  private static Verdict withHeaders(Header... headers) {
    return verdict(Request.ofRecord(AUTHORIZATION, null, null, List.of(headers), SHOP));
  }

  private static Request at(String pointer, byte[] value) {
    return Request.ofRecord(TokenFrom.parse("json:" + pointer), null, value, List.of(), SHOP);
  }

  /** The event is in single quotes, with T for the token. */
  private static Request at(String pointer, String event) {
    return at(pointer, bytes(json(event).replace("\"T\"", '"' + TOKEN + '"')));
  }

  private static void assertValidBesideTheValue(Verdict verdict) {
    assertThat(verdict.errors()).isEmpty();
    assertThat(verdict.warnings()).extracting(Problem::code).containsExactly("value_not_signed");
    assertThat(verdict.tokenHash()).isEqualTo(Sha256.label(Sha256.of(bytes(TOKEN))));
  }

  private static void assertRefused(Verdict verdict, ErrorCode code, String cause) {
    assertThat(verdict.errors()).hasSize(1);
    assertThat(verdict.has(code)).as("%s", verdict.errors()).isTrue();
    assertThat(verdict.errors().get(0).message()).contains(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "Bearer %s", "bearer  %s\r\n", " BEARER\t%s", "\"Bearer %s\""})
  void shouldHashAHeadersTokenWithoutWhatSurroundsIt(String form) {
    assertValidBesideTheValue(withHeaders(Header.of("Authorization", form.replace("%s", TOKEN))));
  }

  @Test
  void shouldRefuseARecordWithoutTheHeader() {
    assertRefused(
        withHeaders(Header.of("auth", TOKEN)),
        ErrorCode.MALFORMED_TOKEN,
        "no header authorization");
  }

  @ParameterizedTest
  @ValueSource(strings = {"authorization", "AUTHORIZATION"})
  void shouldRefuseTheHeaderTwice(String second) {
    assertRefused(
        withHeaders(Header.of("authorization", TOKEN), new Header(second, null)),
        ErrorCode.MALFORMED_TOKEN,
        "more than once");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " ", "Bearer", "Bearer ", "\"\""})
  void shouldRefuseAHeaderWithNoToken(String value) {
    assertRefused(
        withHeaders(Header.of("authorization", value)), ErrorCode.MALFORMED_TOKEN, "no token");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Basic c2VjcmV0", "DPoP %s", "\""})
  void shouldRefuseAnotherSchemeWithoutQuotingIt(String form) {
    Verdict verdict = withHeaders(Header.of("authorization", form.replace("%s", TOKEN)));
    assertThat(verdict.has(ErrorCode.MALFORMED_TOKEN)).isTrue();
    assertThat(verdict.toString()).doesNotContain("c2VjcmV0", TOKEN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /auth/token | {'a':{'token':1,'token':2},'auth':{'x':[{}],'token':'T'},'z':'é'}
          /a~1b/~01/1 | {'a/b':{'~1':['no','T','no']}}
          /token      | {'\\u0074oken':'T'}
          /0          | {'0':'T'}
          /           | {'':'T'}
          ``          | 'T'
          """)
  void shouldFollowAPointer(String pointer, String event) {
    assertValidBesideTheValue(verdict(at(pointer, event)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /token | {'other':'T'}                         | nothing at /token
          /token | {'Token':'T'}                         | nothing at /token
          /token | {'token':null}                        | nothing at /token
          /token | {'token':''}                          | nothing at /token
          /token | ``                                    | nothing at /token
          /a/b   | {'a':'T'}                             | nothing at /a/b
          /01    | ['T','T']                             | nothing at /01
          /token | {'token':['T']}                       | neither a string nor an object
          /token | {'token':'T','token':'x'}             | token twice
          /token | {'token':null,'token':'T'}            | token twice
          /token | {'token':'T','\\u0074oken':'x'}       | token twice
          /token | {'token':'T','to\\u212Aen':'x'}       | token twice
          /a/b   | {'a':{'b':'T'},'A':{'b':'x'}}         | a twice
          /token | {'token':'T'}{'token':'x'}            | more text after
          /token | {'token':'T',/**/'x':1}               | not JSON
          /token | {'token':'T','x':[                    | not JSON
          /1     | [0,'T'                                | not JSON
          /token | {'token':'\\ud800'}                   | not Unicode
          """)
  void shouldRefuseAValueWithoutExactlyOneTokenThere(String pointer, String event, String cause) {
    Request request = at(pointer, event);
    assertRefused(verdict(request), ErrorCode.MALFORMED_TOKEN, cause);
    assertThat(request.token()).isEmpty();
  }

  @Test
  void shouldTakeJustTheJsonThatJacksonTakes() {
    String[] pieces =
        json("{ } [ ] , : ' 'a' 'a': \\ \\u 00e9 00g \\n \\x é \t \0 0 1 - + . e E true nul l /")
            .split(" ", -1);
    Random random = new Random(1);
    int taken = 0;
    for (int i = 0; i < 50_000; i++) {
      String other =
          random
              .ints(1 + random.nextInt(5), 0, pieces.length)
              .mapToObj(n -> pieces[n])
              .collect(joining());
      String event =
          json(i % 3 == 0 ? "['t',%s]" : i % 3 == 1 ? "['t','%s']" : "['t',{%s}]", other);
      boolean isJson = catchThrowable(() -> Json.parse(event, 64)) == null;
      assertThat(at("/0", bytes(event)).token().length > 0).as(event).isEqualTo(isJson);
      taken += isJson ? 1 : 0;
    }
    assertThat(taken).isBetween(5_000, 45_000);
  }

  @Test
  void shouldRefuseAValueThatIsNotUtf8() {
    byte[] latin1 = json("{'token':'%s','name':'é'}", TOKEN).getBytes(ISO_8859_1);
    assertRefused(verdict(at("/token", latin1)), ErrorCode.MALFORMED_TOKEN, "not UTF-8");
  }

  @Test
  void shouldUndoEscapesInTheToken() {
    byte[] event = bytes(json("{'token':'%s'}", TOKEN.replace(".", "\\u002e")));
    assertValidBesideTheValue(verdict(at("/token", event)));
  }

  @Test
  void shouldRefuseANullValueUnderAPointer() {
    assertRefused(verdict(at("/token", (byte[]) null)), ErrorCode.MALFORMED_TOKEN, "is null");
  }

  @Test
  void shouldPassOverSchemaRegistrysFraming() {
    byte[] event = at("/token", "{'token':'T'}").value();
    byte[] framed =
        ByteBuffer.allocate(5 + event.length).put((byte) 0).putInt(0xff22).put(event).array();
    assertValidBesideTheValue(verdict(at("/token", framed)));
  }

  @Test
  void shouldTakeAnObjectAsItsBytesStand() {
    String[] parts = TOKEN.split("\\.", -1);
    String jws =
        json(
            "{ 'protected':'%s',\n'payload':'%s', 'signature':'%s', 'header':{'n':'é\\u00e9'} }",
            parts[0], parts[1], parts[2]);
    Request request = at("/vc", bytes("\uFEFF{\"€\":\"😀\",\"vc\": " + jws + " ,\"z\":1}"));
    assertThat(request.token()).isEqualTo(bytes(jws));
    assertThat(verdict(request).status()).isEqualTo(Status.VALID);
  }

  @Test
  void shouldBoundTheDepthOfTheWholeValue() {
    String event = "{'token':'T','x':%s}";
    assertValidBesideTheValue(
        verdict(at("/token", event.replace("%s", "[".repeat(63) + "]".repeat(63)))));
    assertRefused(
        verdict(at("/token", event.replace("%s", "[".repeat(64) + "]".repeat(64)))),
        ErrorCode.LIMIT_EXCEEDED,
        "nests more than 64 deep");
  }

  @Test
  void shouldBoundTheSizeOnlyOfAValueThatIsRead() {
    Request large = at("/token", "{'token':'T','x':'" + "x".repeat(1 << 20) + "'}");
    assertRefused(verdict(large), ErrorCode.LIMIT_EXCEEDED, "value has more than");
    List<Header> headers = List.of(Header.of("authorization", TOKEN));
    assertValidBesideTheValue(
        verdict(Request.ofRecord(AUTHORIZATION, null, large.value(), headers, SHOP)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"didstream-audience", "Didstream-At", "didstream_nonce", "didstream-x"})
  void shouldRefuseASendersOption(String name) {
    List<Header> headers = List.of(Header.of(name, "shop"));
    assertRefused(
        verdict(Request.ofRecord(TokenFrom.VALUE, false, null, bytes(TOKEN), headers, null)),
        ErrorCode.INVALID_REQUEST,
        "header-options");
  }

  @Test
  void shouldNotWarnOfOtherPeoplesHeaders() {
    assertValidBesideTheValue(
        withHeaders(Header.of("authorization", TOKEN), Header.of("format", "avro")));
  }

  @Test
  void shouldTakeOptionsBesideTheTokenUnderHeaderOptions() {
    List<Header> headers =
        List.of(Header.of("authorization", TOKEN), Header.of("didstream-audience", "bank"));
    assertRefused(
        verdict(Request.ofRecord(AUTHORIZATION, true, null, null, headers, null)),
        ErrorCode.AUDIENCE_MISMATCH,
        "bank");
  }

  @Test
  void shouldNotWarnOfATokenThatIsTheValue() {
    Verdict verdict =
        verdict(Request.ofRecord(TokenFrom.VALUE, null, bytes(TOKEN), List.of(), SHOP));
    assertThat(verdict).isEqualTo(verdict(Request.of(TOKEN, SHOP)));
    assertThat(verdict.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "key",
        "header:",
        "header: a",
        "header:didstream-signature",
        "header:Didstream-Token",
        "json:token",
        "json:$.token",
        "json:/a~b"
      })
  void shouldRefuseAPlaceThatCannotBeMeant(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> TokenFrom.parse(text));
  }
}
