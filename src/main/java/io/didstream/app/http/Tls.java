package io.didstream.app.http;

import io.didstream.app.settings.TlsFiles;
import java.security.KeyStore;
import java.util.function.Supplier;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.DetectorConnectionFactory;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** TLS with a certificate that may be renewed while the server runs. */
final class Tls {
  private static final Logger LOG = LoggerFactory.getLogger(Tls.class);

  private final Supplier<KeyStore> keys;
  private final SslContextFactory.Server context = new SslContextFactory.Server();
  private KeyStore inUse;

  Tls(Supplier<KeyStore> keys) {
    this.keys = keys;
    inUse = keys.get();
    context.setKeyStore(inUse);
    context.setKeyStorePassword(TlsFiles.PASSWORD);
  }

  /** A connection that starts with no handshake goes straight to {@code http}, as probes do. */
  ConnectionFactory before(ConnectionFactory http) {
    SslConnectionFactory tls = new SslConnectionFactory(context, http.getProtocol());
    // The access filter checks the Host, which need not be a name in the certificate.
    tls.setEnsureSecureRequestCustomizer(false);
    return new DetectorConnectionFactory(tls);
  }

  @SuppressWarnings("ReferenceEquality") // A new object means that the files were read anew.
  void renewIfChanged() {
    KeyStore now = keys.get();
    if (now != inUse) {
      inUse = now;
      try {
        context.reload(same -> same.setKeyStore(now));
      } catch (Exception e) {
        LOG.error("The renewed TLS certificate cannot be used: {}", e.toString());
      }
    }
  }
}
