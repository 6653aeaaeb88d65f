package io.didstream.verifier;

import static io.didstream.testkit.Fixtures.NOW;
import static io.didstream.testkit.Fixtures.base64url;
import static io.didstream.testkit.Fixtures.bytes;
import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.nimbusds.jose.EncryptionMethod;
import com.nimbusds.jose.JWEAlgorithm;
import com.nimbusds.jose.JWEHeader;
import com.nimbusds.jose.JWEObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.DirectEncrypter;
import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Format;
import io.didstream.model.verdict.Kind;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.Verified;
import io.didstream.signer.StatusList;
import io.didstream.signer.TokenSigner;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.Request.Header;
import io.didstream.verifier.lookup.Watch;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A detached JWS in a header, over its record's key and value. */
class SignedEventsTest {
  private static final TestIssuer SHOP = TestIssuer.named("shop");
  private static final TokenFrom FROM = TokenFrom.parse("header:signature");
  private static final byte[] KEY = bytes("42");
  private static final byte[] VALUE = bytes(json("{'order':42}"));
  private static final String EVENT = "'typ':'event+jws','kid':'did:example:shop#key-1'";

  private final Desk desk = new Desk();

  SignedEventsTest() {
    desk.know(SHOP);
  }

  private static Request event(String signature, byte[] key, byte[] value, Header... options) {
    return Request.ofRecord(FROM, key, value, List.of(Header.of("signature", signature)), options);
  }

  private Verdict verdict(String signature, byte[] key, byte[] value, Header... options) {
    return desk.outcome(event(signature, key, value, options)).verdict();
  }

  /** A compact JWS whose header has these members, in single quotes, beside its alg. */
  private static String attached(String members, byte[] payload) {
    return SHOP.key().jws(json("{'alg':'EdDSA'," + members + "}"), payload);
  }

  private static String detached(String members, byte[] payload) {
    return attached(members, payload).replaceFirst("\\..*\\.", "..");
  }

  private static List<String> errors(Verdict verdict) {
    return verdict.errors().stream().map(Problem::code).toList();
  }

  private static void assertRefusedForItsTyp(Verdict verdict) {
    assertThat(verdict.errors()).singleElement().asString().contains("typ event+jws counts only");
  }

  @Test
  void shouldGiveTheHeadersClaimsAndNoWarning() {
    ObjectNode claims = Json.object().put("aud", "bank").put("exp", 1_900_000_000).put("jti", "a");
    String signature = SHOP.signer().event(KEY, VALUE, claims);
    Verdict verdict = verdict(signature, KEY, VALUE, Header.of("didstream-audience", "bank"));
    String shown = json("{'aud':'bank','iat':%s,'exp':1900000000,'jti':'a'}", NOW.getEpochSecond());
    assertThat(verdict.verified()).isEqualTo(new Verified(SHOP.did(), null, shown, null, null));
    assertThat(verdict.warnings()).isEmpty();
    assertThat(verdict.format()).isEqualTo(Format.JWS);
    assertThat(verdict.kind()).isEqualTo(Kind.PLAIN);
    assertThat(verdict.tokenHash()).isEqualTo(Sha256.label(Sha256.of(bytes(signature))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "00ff80", "7b2262726f6b656e", "7b22657870223a317d"})
  void shouldTakeAnyBytesAsTheyAre(String hex) {
    byte[] value = HexFormat.of().parseHex(hex);
    assertThat(errors(verdict(SHOP.signer().event(null, value), null, value))).isEmpty();
  }

  @Test
  void shouldRefuseAnotherValue() {
    assertThat(errors(verdict(SHOP.signer().event(KEY, VALUE), KEY, bytes(json("{'order':42}\n")))))
        .containsExactly("invalid_signature");
  }

  @Test
  void shouldRefuseATombstoneUnderTheSignatureOfAnEmptyValue() {
    assertThat(errors(verdict(SHOP.signer().event(KEY, new byte[0]), KEY, null)))
        .containsExactly("malformed_token");
  }

  @Test
  void shouldTakeOnlyTheKeyThatWasSigned() {
    byte[][] keys = {null, new byte[0], KEY, bytes("43")};
    for (byte[] signed : keys) {
      String signature = SHOP.signer().event(signed, VALUE);
      for (byte[] sent : keys) {
        assertThat(errors(verdict(signature, sent, VALUE)))
            .isEqualTo(signed == sent ? List.of() : List.of("invalid_signature"));
      }
    }
  }

  @Test
  void shouldLookNothingUpForAnotherKey() {
    String signature = TestIssuer.named("unknown").signer().event(KEY, VALUE);
    assertThat(desk.outcome(event(signature, KEY, VALUE)).missing()).hasSize(1);
    assertThat(desk.outcome(event(signature, null, VALUE)).missing()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'exp':1000                    | expired
          'nbf':4000000000              | not_yet_valid
          'iat':4000000000              | not_yet_valid
          'exp':'soon'                  | malformed_token
          'iss':'did:example:other'     | invalid_issuer
          'key#S256':''                 | invalid_signature
          'key#S256':false              | invalid_signature
          'b64':false                   | malformed_token
          'crit':['key#S256']           | malformed_token
          'exp':4000000000,'exp':1      | malformed_token
          """)
  void shouldCheckTheHeaderAsAJwtsClaims(String members, String code) {
    assertThat(errors(verdict(detached(EVENT + "," + members, VALUE), null, VALUE))).contains(code);
  }

  @ParameterizedTest
  @CsvSource({
    "audience, other, audience_mismatch",
    "nonce, n, nonce_mismatch",
    "issuer, did:example:other, untrusted_issuer",
    "kind, credential, unexpected_format"
  })
  void shouldMeetNoOptionByWhatTheValueSays(String option, String wanted, String code) {
    byte[] value =
        bytes(json("{'aud':'other','nonce':'n','iss':'did:example:other','vct':'card'}"));
    Header asked = Header.of("didstream-" + option, wanted);
    assertThat(errors(verdict(detached(EVENT, value), null, value, asked))).containsExactly(code);
  }

  @Test
  void shouldAnswerNoQuery() {
    String query =
        json("{'credentials':[{'id':'a','format':'dc+sd-jwt','meta':{'vct_values':['a']}}]}");
    Verdict verdict =
        verdict(
            detached(EVENT, VALUE),
            null,
            VALUE,
            Header.of("didstream-query", query),
            Header.of("didstream-audience", "a"),
            Header.of("didstream-nonce", "n"));
    assertThat(errors(verdict)).containsExactly("malformed_token");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'issuers':[{'did':'did:example:shop'}]}                                              |
          {'issuers':[{'did':'did:example:other'}]}                                             | untrusted_issuer
          {'issuers':[{'did':'did:example:shop','types':[]}]}                                   |
          {'issuers':[{'did':'did:example:shop'}],'require':[{'type':'Card'}]}                  | requirement_not_met
          {'issuers':[{'did':'did:example:shop'}],'require':[{'claims':[{'path':['vct']}]}]}    | requirement_not_met
          {'issuers':[{'did':'did:example:shop'}],'require':[{'claims':[{'path':['jti']}]}]}    |
          """)
  void shouldBeAPlainTokenToTheTrustPolicy(String policy, String code) {
    byte[] value = bytes(json("{'vct':'Card','type':'Card'}"));
    String signature = detached(EVENT + ",'jti':'a','vct':'Card','type':'Card'", value);
    assertThat(errors(Desk.under(policy, SHOP).outcome(event(signature, null, value)).verdict()))
        .isEqualTo(code == null ? List.of() : List.of(code));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'kid':'did:example:shop#key-1'",
        "'typ':'JWT','kid':'did:example:shop#key-1'",
        "'typ':'event+jws','iss':'did:example:shop'"
      })
  void shouldNeedTheTypAndAKid(String members) {
    byte[] claims = bytes(json("{'iss':'did:example:shop'}"));
    assertThat(errors(verdict(detached(members, claims), null, claims)))
        .containsExactly("malformed_token");
  }

  @Test
  void shouldSayThatAJwtOfTheValueDoesNotSignTheRecord() {
    Verdict verdict = verdict(attached("'kid':'did:example:shop#key-1'", VALUE), KEY, VALUE);
    assertThat(verdict.warnings()).extracting(Problem::code).containsExactly("value_not_signed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"event+jws", "application/event+jws", "Event+JWS", " event+jws; v=1"})
  void shouldTakeEachSpellingOfTheTypOnlyForAnEvent(String typ) {
    String members = EVENT.replace("event+jws", typ);
    byte[] claims = bytes(json("{'iss':'did:example:shop'}"));
    assertThat(errors(verdict(detached(members, claims), null, claims))).isEmpty();

    String token = attached(members, claims);
    String[] parts = token.split("\\.", -1);
    for (String form :
        List.of(
            token,
            token + "~",
            TokenSigner.general(token).toString(),
            json("{'protected':'%s','payload':'%s','signature':'%s'}", (Object[]) parts),
            detached(members, new byte[0]),
            SHOP.signer().cosign(token),
            SHOP.signer().presentation(List.of(token), Json.object()))) {
      assertRefusedForItsTyp(desk.verdict(form));
    }
    assertRefusedForItsTyp(verdict(token, null, claims));
    byte[] holding = bytes(json("{'token':'%s'}", detached(members, new byte[0])));
    assertRefusedForItsTyp(
        desk.outcome(Request.ofRecord(TokenFrom.parse("json:/token"), null, holding, List.of()))
            .verdict());
  }

  @Test
  void shouldTakeNoEventAsAStatusList() {
    String url = "https://shop.example/list";
    String list = SHOP.list(url, StatusList.Kind.REVOCATION);
    desk.knowList(url, list);
    assertThat(errors(desk.verdict(SHOP.revocable(url, 1)))).isEmpty();
    desk.knowList(url, attached(EVENT, Base64.getUrlDecoder().decode(list.split("\\.", -1)[1])));
    assertThat(errors(desk.verdict(SHOP.revocable(url, 1)))).containsExactly("status_unavailable");
  }

  @Test
  void shouldTakeNoEventOutOfAJwe() throws Exception {
    byte[] secret = Sha256.of(KEY);
    JWEObject jwe =
        new JWEObject(
            new JWEHeader(JWEAlgorithm.DIR, EncryptionMethod.A256GCM),
            new Payload(detached(EVENT, new byte[0])));
    jwe.encrypt(new DirectEncrypter(secret));
    Desk opening =
        new Desk(
            VerifierSettings.defaults()
                .withDecryptionKeys(json("{'kty':'oct','k':'%s'}", base64url(secret))));
    assertRefusedForItsTyp(opening.outcome(event(jwe.serialize(), null, new byte[0])).verdict());
  }

  @Test
  void shouldFailAWatchedEventOnceItsKeyIsReplaced() {
    Request request =
        event(SHOP.signer().event(KEY, VALUE), KEY, VALUE, Header.of("didstream-watch", "1h"));
    Watch watch = desk.outcome(request).watch();
    assertThat(desk.again(request, watch).status()).isEqualTo(Status.VALID);
    desk.know(SHOP.rotated());
    assertThat(desk.again(request, watch).has(ErrorCode.INVALID_SIGNATURE)).isTrue();
  }
}
