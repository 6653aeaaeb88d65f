package io.didstream.app.verify;

import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.app.http.RawClient.Answer;
import io.didstream.model.text.Sha256;
import io.didstream.model.verdict.Kind;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.TestIssuer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VcApiTest {
  private static final String CREDENTIALS = "POST /v1/credentials/verify";
  private static final String PRESENTATIONS = "POST /v1/presentations/verify";
  private static final TestIssuer ISSUER = TestIssuer.selfContained();
  private static final String CREDENTIAL = ISSUER.credential();
  private static final String PRESENTATION =
      ISSUER.jwt("'nonce':'n','aud':'shop'," + presentation(""));
  private static final String WITH_SCHEMA =
      ISSUER.credential("'credentialSchema':{'id':'https://club.example/s','type':'JsonSchema'}");

  @AutoClose private static final TestApi API = new TestApi("HOLDER_BINDING=false");

  /** The claim of a presentation that holds these credentials. */
  static String presentation(String credentials) {
    return "'vp':{'@context':['https://www.w3.org/2018/credentials/v1'],"
        + "'type':['VerifiablePresentation'],'verifiableCredential':["
        + credentials
        + "]}";
  }

  private static String gist(Answer answer) {
    JsonNode result = Fixtures.tree(answer.body());
    return answer.status()
        + " "
        + (result.path("verified").asBoolean()
            ? "verified"
            : result.at("/errors/0/title").asText());
  }

  private static String credential(String token, String options) {
    return json("{'verifiableCredential':'%s','options':%s}", token, json(options));
  }

  private static String presented(String token, String options) {
    return json("{'options':%s,'verifiablePresentation':'%s'}", json(options), token);
  }

  @Test
  void shouldVerifyTheBytesThatWereSent() throws IOException {
    String badge = Files.readString(Path.of("../examples/badge.json")).strip();
    String request = "{\"verifiableCredential\": %s ,\"options\":{\"returnCredential\":true}}";
    Answer answer = API.call(CREDENTIALS, request.formatted(badge));
    assertThat(gist(answer)).isEqualTo("200 verified");
    assertThat(answer.body()).contains(badge, Sha256.label(Sha256.of(Fixtures.bytes(badge))));

    // A reader that keeps the last of two members would see just what was signed.
    String twice = badge.replaceFirst("\\{", "{\"name\":\"Captain\",");
    Answer refused = API.call(CREDENTIALS, request.formatted(twice));
    assertThat(gist(refused)).isEqualTo("400 malformed_token");
    assertThat(Fixtures.tree(refused.body()).has("credential")).isFalse();
  }

  @Test
  void shouldKeepNumbersAndEscapesAsTheyCame() throws Exception {
    String text = "{\"a\":[1.10,-0,1e400,9007199254740993,{}],\"é😀\":\"\\ud800}\"}";
    byte[] body = Fixtures.bytes("\uFEFF{\"options\":{},\"verifiableCredential\":" + text + "}\n");
    assertThat(VcApiRequest.parse(body, Kind.CREDENTIAL).token()).isEqualTo(Fixtures.bytes(text));
  }

  @Test
  void shouldOpenAnEnvelope() throws IOException {
    String request =
        json(
            "{'verifiableCredential':{'@context':'https://www.w3.org/ns/credentials/v2',"
                + "'type':'EnvelopedVerifiableCredential','id':'data:application/vc+jwt,%s'}}",
            CREDENTIAL);
    assertThat(gist(API.call(CREDENTIALS, request))).isEqualTo("200 verified");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'challenge':'n','domain':'shop','checks':['proof']} | 200 verified
          {'returnPresentation':true,'returnResults':false}    | 200 verified
          {'proofPurpose':'authentication'}                    | 200 verified
          {'challenge':'m','domain':'shop'}                    | 400 nonce_mismatch
          {'challenge':'n','domain':'other'}                   | 400 audience_mismatch
          """)
  void shouldApplyTheOptionsThatTheFileLists(String options, String expected) throws IOException {
    String request = presented(PRESENTATION, options);
    assertThat(OpenApi.faultsOfRequest(PRESENTATIONS, request)).isEmpty();
    assertThat(gist(API.call(PRESENTATIONS, request))).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'verifiablePresentation':'%s','options':{'challenge':null}}",
        "{'verifiablePresentation':'%s','options':{'domain':['shop']}}",
        "{'verifiablePresentation':'%s','options':{'checks':['proof','termsOfUse']}}",
        "{'verifiablePresentation':'%s','options':{'checks':'proof'}}",
        "{'verifiablePresentation':'%s','options':{'verificationMethod':'did:example:a#1'}}",
        "{'verifiablePresentation':'%s','options':{'returnResults':'yes'}}",
        "{'verifiablePresentation':'%s','options':[]}",
        "{'verifiablePresentation':'%s','challenge':'m'}",
        "{'verifiablePresentation':['%s']}",
        "{'verifiablePresentation':'{\\'jws\\':\\'%s\\'}'}",
        "{'presentation':'%s'}",
        "['%s']"
      })
  void shouldRefuseWhatTheFileForbids(String template) throws IOException {
    String request = json(template, PRESENTATION);
    assertThat(OpenApi.faultsOfRequest(PRESENTATIONS, request)).isNotEmpty();
    assertThat(gist(API.call(PRESENTATIONS, request))).isEqualTo("400 invalid_request");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'verifiablePresentation':'%s','options':{'challenge':'m','challenge':'n'}}",
        "{'options':{'challenge':'m'},'verifiablePresentation':'%s','options':{}}",
        "{'verifiablePresentation':'x','verifiablePresentation':'%s'}",
        "{'verifiablePresentation':'%s'}{'options':{'challenge':'m'}}",
        "{'verifiablePresentation':'%s','options':{'challenge':''}}",
        "{'verifiablePresentation':'%s','options':{'challenge':'\\ud800'}}",
        "{'verifiablePresentation':{'a':['%s'",
        "%s"
      })
  void shouldRefuseARequestThatHasNoOneMeaning(String template) throws IOException {
    assertThat(gist(API.call(PRESENTATIONS, json(template, PRESENTATION))))
        .isEqualTo("400 invalid_request");
  }

  @Test
  void shouldRefuseDeepNesting() throws IOException {
    assertThat(API.call(CREDENTIALS, "{\"verifiableCredential\":" + "[".repeat(100_000)).body())
        .contains("nests more than");
  }

  @Test
  void shouldTakeOnlyItsOwnKindOnEachRoute() throws IOException {
    for (String token : new String[] {PRESENTATION, ISSUER.jwt()}) {
      assertThat(gist(API.call(CREDENTIALS, credential(token, "{}"))))
          .isEqualTo("400 unexpected_format");
    }
    assertThat(gist(API.call(PRESENTATIONS, presented(CREDENTIAL, "{}"))))
        .isEqualTo("400 unexpected_format");
    assertThat(
            API.call(
                    PRESENTATIONS,
                    presented(CREDENTIAL, "{}"),
                    "didstream-kind: credential,presentation")
                .status())
        .isEqualTo(400);
  }

  @Test
  void shouldNotLoosenWhatTheSettingsFix() throws IOException {
    try (TestApi api =
        new TestApi("KIND=presentation", "AUDIENCE=other", "HTTP_HEADER_OPTIONS=nonce")) {
      String forOther = ISSUER.jwt("'nonce':'n','aud':'other'," + presentation(""));
      assertThat(gist(api.call(PRESENTATIONS, presented(forOther, "{'challenge':'n'}"))))
          .isEqualTo("200 verified");
      assertThat(gist(api.call(PRESENTATIONS, presented(PRESENTATION, "{'domain':'shop'}"))))
          .isEqualTo("400 invalid_request");
      assertThat(api.call(CREDENTIALS, credential(CREDENTIAL, "{}")).body())
          .contains("the option kind takes only [presentation]");
    }
  }

  @Test
  void shouldNotPassACheckThatWasAskedForAndLeftOut() throws IOException {
    String insisting = "{'checks':['proof','credentialSchema']}";
    assertThat(gist(API.call(CREDENTIALS, credential(WITH_SCHEMA, "{'checks':['proof']}"))))
        .isEqualTo("200 verified");
    Answer answer = API.call(CREDENTIALS, credential(WITH_SCHEMA, insisting));
    assertThat(gist(answer)).isEqualTo("400 unsupported");
    assertThat(Fixtures.tree(answer.body()).has("verdict")).isFalse();
    String holding = ISSUER.jwt(presentation("'" + WITH_SCHEMA + "'"));
    assertThat(gist(API.call(PRESENTATIONS, presented(holding, insisting))))
        .isEqualTo("400 unsupported");
  }

  @Test
  void shouldReturnTheStepsAndProblemsThatAreAskedFor() throws IOException {
    String options = "{'challenge':'n','returnResults':true,'returnProblemDetails':true}";
    String holding = ISSUER.jwt("'nonce':'n','aud':'shop'," + presentation("'" + CREDENTIAL + "'"));
    JsonNode result = Fixtures.tree(API.call(PRESENTATIONS, presented(holding, options)).body());
    assertThat(result.at("/results/presentation/challenge/verified").asBoolean()).isTrue();
    assertThat(result.at("/results/presentation").has("domain")).isFalse();
    assertThat(result.at("/results/credentials/0/results/proof/0/verified").asBoolean()).isTrue();
    assertThat(result.path("problemDetails").findValuesAsText("title"))
        .contains("audience_not_checked");
  }
}
