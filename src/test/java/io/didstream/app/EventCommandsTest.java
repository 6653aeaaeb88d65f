package io.didstream.app;

import static io.didstream.app.Run.output;
import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static io.didstream.testkit.Fixtures.tree;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.testkit.TestIssuer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Signing events, and verifying or decoding records whose token is only a part of them. */
class EventCommandsTest {
  private static final String ORDER = json("{'order': 42}");
  private static final String FROM_HEADER = "--token-from=header:signature";
  private static final String JWT = TestIssuer.selfContained().jwt("'aud':'shop'");

  @TempDir private static Path folder;
  private static Path key;

  @BeforeAll
  static void makeKey() {
    key = folder.resolve("shop.jwk");
    output("", "keygen", key);
  }

  private static Run run(
      String input, Map<String, String> environment, String line, Object... more) {
    return Run.with(
        bytes(input),
        environment,
        false,
        Stream.concat(Stream.of(line.split(" ")), Stream.of(more)).toArray());
  }

  private static Run verify(String records, Object... flags) {
    return run(records, Map.of(), "verify --offline --requests -", flags);
  }

  private static String signed(String... flags) {
    return run(ORDER, Map.of(), "sign --detached - --key=" + key, (Object[]) flags).out().strip();
  }

  @Test
  void shouldVerifyAnEventOnlyWithItsKeyAndBytes() {
    String headers = json("'headers':{'signature':'%s'}", signed("--record-key=42"));
    String records =
        json("""
        {'key':'42','value':VALUE,HEADERS}
        {'key':42,'value':'{\\'order\\': 42}',HEADERS}
        {'key':'43','value':VALUE,HEADERS}
        {'value':VALUE,HEADERS}
        {'key':'42','value':{'order':42},HEADERS}
        {'key':'42','value':null,HEADERS}
        {'key':'42','value':VALUE}
        """)
            .replace("VALUE", ORDER)
            .replace("HEADERS", headers);
    assertThat(verify(records, FROM_HEADER).gists())
        .containsExactly(
            "valid",
            "valid",
            "invalid_signature",
            "invalid_signature",
            "invalid_signature",
            "malformed_token",
            "malformed_token");
  }

  @Test
  void shouldSignTheClaimsThatAreAskedFor() {
    String signature = signed("--audience=bank", "--jti=a1", "--expires-in=1h");
    String record = json("{'value':%s,'headers':{'signature':'%s'}}", ORDER, signature);
    JsonNode claims = tree(verify(record, FROM_HEADER, "--audience=bank").out()).path("claims");
    assertThat(claims.path("jti").asText()).isEqualTo("a1");
    assertThat(claims.path("exp").asLong() - claims.path("iat").asLong()).isBetween(3500L, 3600L);
  }

  @Test
  void shouldTakeBinaryKeysAndValues() throws IOException {
    Path recordKey = Files.write(folder.resolve("key"), new byte[] {-1, -2});
    Path value = Files.write(folder.resolve("value"), new byte[] {0, -5, -1});
    String signature =
        output("", "sign", "--key", key, "--detached", "--record-key-file", recordKey, value);
    String record =
        json(
            "{'keyBase64':'//4=','valueBase64':'APv_','headers':{'signature':'%s'}}",
            signature.strip());
    assertThat(verify(record, FROM_HEADER).gists()).containsExactly("valid");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'valueBase64':'a!'}             | not a string in base64
          {'value':'a','valueBase64':'YQ'} | both value and valueBase64
          """)
  void shouldNameAFaultInABinaryValue(String record, String cause) {
    verify(json(record)).assertFailed(3, cause);
  }

  @ParameterizedTest
  @CsvSource({
    "--record-key=42, goes with --detached",
    "--detached --as=credential, cannot go with --as",
    "--detached --general, cannot go with --as",
    "--detached --status-list=https://a.example --status-index=1, or a status",
    "--detached --nonce=n, no place for nonce",
    "--detached --record-key=a --record-key-file=b, not both"
  })
  void shouldRefuseAFlagThatAnEventWouldIgnore(String flags, String cause) {
    run(ORDER, Map.of(), "sign - " + flags, "--key", key).assertFailed(2, cause);
  }

  @ParameterizedTest
  @CsvSource({
    "DIDSTREAM_OFFLINE, , audience_mismatch",
    "DIDSTREAM_TOKENS_TOPIC, , invalid_request",
    "DIDSTREAM_PASS_TOPIC, , invalid_request",
    "DIDSTREAM_OFFLINE, --header-options=false, invalid_request",
    "DIDSTREAM_PASS_TOPIC, --header-options=true, audience_mismatch"
  })
  void shouldTakeHeaderOptionsAsThePipelineWould(String variable, String flag, String gist) {
    String record = json("{'value':'%s','headers':{'didstream-audience':'bank'}}", JWT);
    String line = "verify --requests - " + (flag == null ? "" : flag);
    assertThat(run(record, Map.of(variable, "true"), line).gists()).containsExactly(gist);
  }

  @Test
  void shouldReadAFileOfEventsUnderAPointer() {
    Run run = run(json("{'token':'%s'}\n{}", JWT), Map.of(), "verify - --token-from=json:/token");
    assertThat(run.gists()).containsExactly("valid", "malformed_token");
    assertThat(run.out()).contains("value_not_signed");
  }

  @Test
  void shouldAskForRecordsWhereTheTokenIsInAHeader() {
    Run.of("verify", FROM_HEADER, JWT).assertFailed(2, "--requests", "--token-from value");
  }

  @Test
  void shouldNameAPlaceThatCannotBeUsed() {
    Run.of("verify", "--token-from=json:token", JWT).assertFailed(2, "--token-from", "json:/auth");
  }

  @Test
  void shouldDecodeAnEventsSignature() {
    String signature = signed("--jti=a1");
    String alone = output(signature, "decode", "-");
    assertThat(tree(alone).at("/parts/0/value/jti").asText()).isEqualTo("a1");
    String record = json("{'value':%s,'headers':{'signature':'%s'}}", ORDER, signature);
    assertThat(output(record, "decode", FROM_HEADER, "--requests", "-")).isEqualTo(alone);
  }
}
