package io.didstream.verifier;

import static io.didstream.testkit.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Signer;
import io.didstream.model.verdict.Verdict;
import io.didstream.serdes.DidstreamSerdes;
import io.didstream.signer.StatusList;
import io.didstream.signer.TokenSigner;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.Schemas;
import io.didstream.testkit.TestIssuer;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PresentationsTest {
  private final Desk desk = new Desk();
  private final TestIssuer club = desk.know(TestIssuer.named("club"));
  private final TestIssuer holder = desk.know(TestIssuer.named("holder"));
  private final TestIssuer thief = desk.know(TestIssuer.named("thief"));

  private static String presenting(TestIssuer presenter, String... credentials) {
    return presenter.signer().presentation(List.of(credentials), Json.object().put("nonce", "n"));
  }

  private static Desk under(VerifierSettings settings, TestIssuer... issuers) {
    Desk other = new Desk(settings);
    List.of(issuers).forEach(other::know);
    return other;
  }

  @Test
  void shouldRefuseClaimsThatStandUnsignedAroundAGenuineToken() {
    String genuine = club.credential();
    String[] parts = genuine.split("\\.", -1);
    for (String wrapper :
        List.of(
            json("'jws':'%s'", genuine),
            json("'protected':'%s','payload':'%s','signature':'%s'", parts[0], parts[1], parts[2]),
            json(
                "'type':'EnvelopedVerifiableCredential','id':'data:application/vc+jwt,%s'",
                genuine))) {
      assertThat(desk.gist("{" + wrapper + "}")).isEqualTo("valid");
      for (String claim :
          List.of(
              "'issuer':'did:web:gov.example'",
              "'credentialSubject':{'admin':true}",
              "'@type':'VerifiableCredential'",
              "'vc':{}",
              "'ciphertext':'AA'")) {
        String forged = "{" + wrapper + "," + json(claim) + "}";
        assertThat(desk.gist(forged)).isEqualTo("malformed_token");
        assertThat(
                desk.gist(
                    holder.jwt(
                        "'vp':{'@context':'https://www.w3.org/2018/credentials/v1','type':'VerifiablePresentation','verifiableCredential':"
                            + forged
                            + "}")))
            .isEqualTo("malformed_token");
      }
    }
  }

  @Test
  void shouldHoldAKeyBindingAndAStatusListToThePolicysAlgorithms() {
    TrustPolicy policy =
        TrustPolicy.parse(json("{'algorithms':['EdDSA'],'issuers':[{'method':'example'}]}"));
    Desk strict = under(VerifierSettings.defaults().withTrustPolicy(() -> policy));
    TestIssuer other = TestIssuer.named("club", "ES256");
    String url = "https://lists.example/1";
    ObjectNode claims = Json.object().put("vct", "Member").put("name", "Ada");
    claims.putObject("cnf").set("jwk", Fixtures.tree(other.key().publicJwk()));
    String bound =
        other
            .signer()
            .disclose(club.signer().sdJwt(claims, List.of("/name")), List.of(), "shop", "n");
    for (Desk each : List.of(desk, strict)) {
      each.know(
          club.did(),
          club.document()
              .replace(
                  "\"assertionMethod\":[",
                  json(
                      "'assertionMethod':[{'id':'#key-2','publicKeyJwk':%s},",
                      other.key().publicJwk())));
      each.knowList(
          url,
          new TokenSigner(other.key(), club.did() + "#key-2")
              .statusList(
                  new StatusList(url, StatusList.Kind.REVOCATION, 0), Json.object().put("iat", 1)));
      assertThat(each.gist(bound, "audience", "shop", "nonce", "n"))
          .isEqualTo(each.equals(strict) ? "algorithm_not_allowed" : "valid");
      assertThat(each.gist(club.revocable(url, 1)))
          .isEqualTo(each.equals(strict) ? "status_unavailable" : "valid");
    }
  }

  @Test
  void shouldGiveEachCredentialItsVerdictAndThePresentationTheirErrors() {
    Verdict verdict =
        desk.verdict(
            presenting(
                holder,
                club.credential(),
                club.credential("'expirationDate':'2020-01-01T00:00:00Z'")),
            "issuer",
            holder.did(),
            "format",
            "vp-jwt",
            "nonce",
            "n");
    assertThat(verdict.credentials()).extracting(Schemas::gist).containsExactly("valid", "expired");
    assertThat(verdict.errors())
        .singleElement()
        .extracting(Problem::message)
        .asString()
        .startsWith("Credential 2: ");
    assertThat(verdict.signers())
        .extracting(Signer::method)
        .containsExactly(holder.did() + "#key-1");
    assertThat(Schemas.verdict(DidstreamSerdes.verdict().serializer().serialize("", verdict)))
        .isEqualTo(verdict);
  }

  @Test
  void shouldHoldNothingButCredentialsAndNoMoreThanTheLimit() {
    assertThat(List.of(club.jwt(), presenting(holder)))
        .allSatisfy(
            inner ->
                assertThat(desk.gist(presenting(holder, inner))).isEqualTo("invalid_credential"));
    assertThat(desk.gist(presenting(holder, json("{'type':'VerifiableCredential'}"))))
        .isEqualTo("malformed_token");
    assertThat(
            desk.gist(
                presenting(
                    holder, Collections.nCopies(64, club.credential()).toArray(String[]::new))))
        .isEqualTo("valid");
    assertThat(
            desk.gist(
                presenting(
                    holder, Collections.nCopies(65, club.credential()).toArray(String[]::new))))
        .isEqualTo("limit_exceeded");
  }

  @Test
  void shouldLookUpNoIssuerForAForgedPresentation() {
    String unknown = TestIssuer.named("unknown").credential();
    assertThat(desk.outcome(presenting(holder, unknown)).missing()).hasSize(1);
    assertThat(desk.outcome(presenting(holder.rotated(), unknown)).missing()).isEmpty();
  }

  @Test
  void shouldBindByCnfBeforeTheSubject() {
    String bound = club.credential("'cnf':{'kid':'" + thief.did() + "#key-1'}");
    assertThat(desk.gist(presenting(holder, bound))).isEqualTo("holder_mismatch");
    assertThat(desk.gist(presenting(thief, bound))).isEqualTo("valid");
    assertThat(desk.gist(presenting(holder, club.credential("'cnf':{'jkt':'x'}"))))
        .isEqualTo("unsupported");
    assertThat(
            under(VerifierSettings.defaults().withHolderBinding(false), club, thief)
                .gist(presenting(thief, club.credential())))
        .isEqualTo("valid");
  }

  @Test
  void shouldTakeAKeyBindingInsideOnlyForTheChallengeThatWasAsked() {
    String issued =
        club.signer()
            .sdJwt(
                (ObjectNode)
                    Fixtures.tree(
                        json("{'vct':'t','a':1,'cnf':{'jwk':%s}}", holder.key().publicJwk())),
                List.of("/a"));
    String carried =
        presenting(thief, holder.signer().disclose(issued, List.of("/a"), "shop", "n"));
    assertThat(desk.gist(carried, "nonce", "n")).isEqualTo("valid");
    assertThat(desk.gist(carried)).isEqualTo("holder_mismatch");
  }

  @Test
  void shouldRefuseADisclosureThatOverwritesAClaim() {
    String disclosure = Fixtures.base64url(Fixtures.bytes(json("['salt','exp',4102444800]")));
    assertThat(
            desk.gist(
                club.jwt(
                        "'exp':1,'_sd':['"
                            + Fixtures.base64url(Sha256.of(Fixtures.bytes(disclosure)))
                            + "']")
                    + "~"
                    + disclosure))
        .isEqualTo("invalid_disclosure");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'issuers':[{'did':'did:web:a.club.example'}]}                                   | valid
          {'issuers':[{'domain':'*.club.example','types':['Member']}]}                     | valid
          {'issuers':[{'method':'web','types':['Other']}]}                                 | untrusted_issuer
          {'issuers':[{'domain':'club.example'},{'domain':'*.lub.example'},{'method':'key'}]} | untrusted_issuer
          {'issuers':[{'method':'web','algorithms':['ES256']}]}                            | algorithm_not_allowed
          {'algorithms':['ES256'],'issuers':[{'method':'web'}]}                            | algorithm_not_allowed
          """)
  void shouldHoldACredentialToThePolicyAloneAndInsideAPresentation(String text, String gist) {
    TestIssuer web = new TestIssuer("did:web:a.club.example", club.key());
    TrustPolicy policy = TrustPolicy.parse(json(text));
    Desk strict = under(VerifierSettings.defaults().withTrustPolicy(() -> policy), web, holder);
    String credential =
        web.jwt(
            "'sub':'"
                + holder.did()
                + "','vc':{'@context':'https://www.w3.org/2018/credentials/v1','type':['VerifiableCredential','Member']}");
    assertThat(strict.gist(credential)).isEqualTo(gist);
    assertThat(strict.gist(presenting(holder, credential))).isEqualTo(gist);
    assertThat(strict.gist(holder.jwt())).isNotEqualTo("valid");
  }

  @Test
  void shouldCheckASchemaThatWasSuppliedAndSkipAnother() {
    Desk checking =
        under(
            VerifierSettings.defaults()
                .withSchemas(
                    Map.of(
                        "https://s.example/a",
                        json(
                            "{'required':['issuer','level'],'properties':{'level':{'enum':['gold']}}}"))),
            club);
    String named = "'credentialSchema':{'id':'https://s.example/a','type':'JsonSchema'}";
    assertThat(checking.verdict(club.credential(named, "'level':'gold'")).checks())
        .containsEntry(Check.SCHEMA, Check.Result.PASSED);
    assertThat(checking.verdict(club.credential(named, "'level':'s3cret'")).errors().toString())
        .contains("schema_violation", "level/enum")
        .doesNotContain("s3cret");
    Verdict skipped = desk.verdict(club.credential(named));
    assertThat(skipped.checks()).containsEntry(Check.SCHEMA, Check.Result.SKIPPED);
    assertThat(skipped.warnings()).extracting(Problem::code).containsExactly("schema_not_checked");
    assertThatThrownBy(
            () ->
                VerifierSettings.defaults()
                    .withSchemas(
                        Map.of("https://s.example/a", json("{'$ref':'https://localhost:1/b'}"))))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void shouldTakeNoKeyBindingWithoutAKeyAndNoSdJwtWithoutItsTilde() {
    String unbound =
        club.signer().sdJwt((ObjectNode) Fixtures.tree(json("{'vct':'t','cnf':[]}")), List.of());
    assertThat(desk.gist(thief.signer().disclose(unbound, List.of(), "shop", "n"), "nonce", "n"))
        .isEqualTo("holder_mismatch");
    assertThat(desk.gist(club.jwt("'aud':'shop','person':{'_sd':['x']}"), "audience", "shop"))
        .isEqualTo("holder_mismatch");
  }

  private String boundTo(String members) {
    return club.signer()
        .sdJwt(
            (ObjectNode)
                Fixtures.tree(
                    json(
                        "{%s'vct':'t','cnf':{'jwk':%s}}", json(members), holder.key().publicJwk())),
            List.of());
  }

  @Test
  void shouldNotLetAKeyBindingWidenTheIssuersAudience() {
    String issued = boundTo("'aud':'bank',");
    assertThat(
            desk.gist(holder.signer().disclose(issued, List.of(), "bank", "n"), "audience", "bank"))
        .isEqualTo("valid");
    assertThat(
            desk.gist(holder.signer().disclose(issued, List.of(), "shop", "n"), "audience", "shop"))
        .isEqualTo("audience_mismatch");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "'signatures':null,%s", "'signatures':{%s}", "'signatures':[{%s}]"})
  void shouldFindTheKeyBindingInEveryJsonForm(String form) {
    String[] parts = thief.signer().disclose(boundTo(""), List.of(), "shop", "n").split("~", -1);
    String[] jws = parts[0].split("\\.", -1);
    String signature =
        json(
            "'protected':'%s','signature':'%s','header':{'kb_jwt':'%s'}", jws[0], jws[2], parts[1]);
    assertThat(desk.gist(json("{'payload':'%s'," + form + "}", jws[1], signature)))
        .isEqualTo("holder_mismatch");
  }

  @Test
  void shouldRefuseAnEnvelopeThatSaysMoreThanWhatItIs() {
    String id = "'id':'data:application/vc+jwt," + club.credential() + "'";
    assertThat(
            List.of(
                "'type':['EnvelopedVerifiableCredential','Licence']",
                "'type':'EnvelopedVerifiableCredential','name':'Admin'"))
        .allSatisfy(
            members ->
                assertThat(desk.gist(json("{" + id + "," + members + "}")))
                    .isEqualTo("malformed_token"));
  }

  @Test
  void shouldRefuseAnEnvelopeUnderAnotherContext() {
    String envelope =
        "{'@context':%s,'type':'EnvelopedVerifiableCredential','id':'data:application/vc+jwt,%s'}";
    assertThat(
            List.of(
                "['https://www.w3.org/ns/credentials/v2']",
                "[]",
                "'https://www.w3.org/ns/credentials/examples/v2'"))
        .map(context -> desk.gist(json(envelope, json(context), club.credential())))
        .containsExactly("valid", "invalid_credential", "invalid_credential");
  }

  @Test
  void shouldTakeTheJsonThatDidJwtVcMakesOfAJwtButNoMore() {
    String context =
        "'@context':['https://www.w3.org/2018/credentials/v1'],'type':['VerifiableCredential'],'credentialSubject':{'id':'did:example:holder'}";
    String jwt = club.jwt("'issuer':{'name':'Club'},'vc':{" + context + ",'name':'Card'}");
    String decoded =
        json(
            "{"
                + context
                + ",'issuer':{'id':'%s','name':'Club'},'vc':{'name':'Card'},'proof':{'type':'JwtProof2020','jwt':'%s'}}",
            club.did(),
            jwt);
    assertThat(desk.gist(decoded)).isEqualTo("valid");
    assertThat(
            List.of(
                decoded.replace("\"Club\"", "\"Bank\""),
                decoded.replace("\"Card\"", "\"Gold\""),
                decoded.replace(json("{'name':'Card'}"), "{}"),
                decoded.replace(json("{'name':'Card'}"), json("{'name':'Card','admin':true}"))))
        .allSatisfy(changed -> assertThat(desk.gist(changed)).isEqualTo("invalid_credential"));
  }
}
