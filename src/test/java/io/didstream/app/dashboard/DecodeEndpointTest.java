package io.didstream.app.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.Sha256;
import io.didstream.testkit.Fixtures;
import io.didstream.testkit.TestIssuer;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.VerifierSettings;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class DecodeEndpointTest {
  private static final byte[] KEY = Sha256.of(new byte[1]);
  private static final VerifierSettings KEYED =
      VerifierSettings.defaults()
          .withDecryptionKeys(Fixtures.json("{'kty':'oct','k':'%s'}", Fixtures.base64url(KEY)))
          .withDecryptedClaims(true);

  private final DecodeEndpoint endpoint = new DecodeEndpoint(KEYED);
  private final TestIssuer issuer = TestIssuer.selfContained();

  private JsonNode decoded(String token) {
    byte[] body = Fixtures.bytes(Json.object().put("token", token).toString());
    return Fixtures.tree(new String(endpoint.handle(body).body(), UTF_8));
  }

  private static String encrypted(String token) throws GeneralSecurityException {
    String header = Fixtures.base64url(Fixtures.bytes("{\"alg\":\"dir\",\"enc\":\"A256GCM\"}"));
    byte[] iv = Arrays.copyOf(Sha256.of(Fixtures.bytes(token)), 12);
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(KEY, "AES"), new GCMParameterSpec(128, iv));
    cipher.updateAAD(Fixtures.bytes(header));
    byte[] sealed = cipher.doFinal(Fixtures.bytes(token));
    int tag = sealed.length - 16;
    return String.join(
        ".",
        header,
        "",
        Fixtures.base64url(iv),
        Fixtures.base64url(Arrays.copyOf(sealed, tag)),
        Fixtures.base64url(Arrays.copyOfRange(sealed, tag, sealed.length)));
  }

  @Test
  void shouldDecodeATokenAsItWasCopied() {
    String token = issuer.jwt("'name':'Ada'");
    JsonNode answer = decoded("Authorization: Bearer " + token);
    assertThat(answer.path("token").path("parts").toString()).contains("\"alg\"", "Ada");
    assertThat(answer.path("tokenHash").asText())
        .isEqualTo(Sha256.label(Sha256.of(Fixtures.bytes(token))));
  }

  @Test
  void shouldOpenNoJweAtAnyDepth() throws GeneralSecurityException {
    String jwe = encrypted(issuer.jwt("'name':'Secret'"));
    for (String token : Arrays.asList(jwe, issuer.jwt("'quoted':'" + jwe + "'"))) {
      assertThat(new Verifier(KEYED).decode(Fixtures.bytes(token)).toString()).contains("Secret");
      assertThat(decoded(token).toString()).contains("A256GCM").doesNotContain("Secret");
    }
  }

  @Test
  void shouldRefuseABodyWithNoToken() {
    assertThat(endpoint.handle(Fixtures.bytes("[]")).status()).isEqualTo(400);
    assertThat(endpoint.handle(Fixtures.bytes("{")).status()).isEqualTo(400);
  }
}
