package io.didstream.app.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.TlsFiles;
import io.didstream.testkit.TestCertificate;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.interfaces.ECPrivateKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.awaitility.Awaitility;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsTest {
  private static final TestCertificate ROOT = TestCertificate.root("CN=Root");
  private static final TestCertificate CA = TestCertificate.named("CN=CA").ca().issuedBy(ROOT);
  private static final TestCertificate FIRST = TestCertificate.named("CN=first").issuedBy(CA);
  private static final TestCertificate SECOND = TestCertificate.named("CN=second").issuedBy(CA);

  private Path chain;
  private Path key;

  @BeforeEach
  void writeFiles(@TempDir Path folder) throws IOException {
    chain = Files.writeString(folder.resolve("tls.crt"), FIRST.pem() + CA.pem());
    key = Files.writeString(folder.resolve("tls.key"), pkcs8(FIRST));
  }

  private static String pkcs8(TestCertificate owner) {
    return TestCertificate.pem("PRIVATE KEY", owner.keys().getPrivate().getEncoded());
  }

  /** What cert-manager writes by default. */
  private static String sec1(TestCertificate owner) throws IOException {
    return TestCertificate.pem(
        "EC PRIVATE KEY",
        new org.bouncycastle.asn1.sec.ECPrivateKey(
                256,
                ((ECPrivateKey) owner.keys().getPrivate()).getS(),
                SECObjectIdentifiers.secp256r1)
            .getEncoded());
  }

  private HttpSettings settings() {
    return WebServerTest.settings("TLS_CERTIFICATE", chain.toString(), "TLS_KEY", key.toString());
  }

  private WebServer listen() {
    return WebServer.listen(
        settings(), Map.of("/api", AsyncRoute.constant(Response.text(200, "hi"))));
  }

  /** Makes a request that trusts only the root, and returns the certificate that answered. */
  private static Certificate certificateOf(WebServer web) throws Exception {
    KeyStore roots = KeyStore.getInstance("JKS");
    roots.load(null, null);
    roots.setCertificateEntry("root", ROOT.certificate());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(roots);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    try (SSLSocket socket =
        (SSLSocket)
            context.getSocketFactory().createSocket("127.0.0.1", URI.create(web.url()).getPort())) {
      socket.setSoTimeout(60_000);
      RawClient client = new RawClient(socket);
      assertThat(client.send(RawClient.request("GET /api", "")).answer().body()).isEqualTo("hi\n");
      return socket.getSession().getPeerCertificates()[0];
    }
  }

  @Test
  void shouldServeOnlyTheProbesWithoutTls() throws IOException {
    try (WebServer web = listen()) {
      assertThat(web.url()).startsWith("https://");
      assertThat(RawClient.exchange(web.url(), "GET /live", "").status()).isEqualTo(200);
      assertThat(RawClient.exchange(web.url(), "GET /api", "").body()).startsWith("Use https");
      assertThat(RawClient.exchange(web.url(), "GET https://localhost:1/api", "").status())
          .isEqualTo(400);
    }
  }

  @Test
  void shouldTakeUpARenewedCertificate() throws Exception {
    try (WebServer web = listen()) {
      assertThat(certificateOf(web)).isEqualTo(FIRST.certificate());
      Files.writeString(chain, SECOND.pem() + CA.pem());
      Files.writeString(key, sec1(SECOND));
      Awaitility.await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> certificateOf(web).equals(SECOND.certificate()));
    }
  }

  @Test
  void shouldKeepTheOldCertificateThroughABrokenRenewal() throws Exception {
    AtomicLong now = new AtomicLong();
    List<String> messages = new ArrayList<>();
    Map<Setting, String> flags =
        Map.of(
            Setting.HTTP_TLS_CERTIFICATE, chain.toString(), Setting.HTTP_TLS_KEY, key.toString());
    Supplier<KeyStore> keys =
        TlsFiles.of(Settings.load(null, Map.of(), flags, Map.of()), messages::add, now::get);
    Files.delete(key);
    now.addAndGet(Duration.ofSeconds(2).toNanos());
    assertThat(keys.get().getCertificate("server")).isEqualTo(FIRST.certificate());
    assertThat(messages).singleElement().asString().contains("The old TLS certificate stays");
  }

  @Test
  void shouldSayWhatIsWrongWithTheFiles() throws IOException {
    assertThatThrownBy(() -> WebServerTest.settings("TLS_KEY", key.toString()))
        .hasMessageContaining("needs both");
    Files.writeString(chain, CA.pem() + FIRST.pem());
    assertThatThrownBy(this::settings).hasMessageContaining("is not that of the key");
    Files.writeString(chain, pkcs8(FIRST));
    assertThatThrownBy(this::settings).hasMessageContaining("must hold certificates");
    Files.writeString(key, FIRST.pem());
    assertThatThrownBy(this::settings).hasMessageContainingAll("TLS_KEY", "it is a certificate");
  }
}
