package io.didstream.app.settings;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.AsymmetricJWK;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.OctetKeyPair;
import io.didstream.app.console.CommandException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.text.ParseException;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The HTTP server's certificates and key, from PEM files that are read again when they change. */
public final class TlsFiles {
  /** The key store never leaves memory, but its format needs a password. */
  public static final String PASSWORD = "in-memory";

  private TlsFiles() {}

  /** Returns null if TLS is not set up. */
  public static @Nullable Supplier<KeyStore> of(
      Settings settings, Consumer<String> messages, LongSupplier nanos) {
    if (settings.isGiven(Setting.HTTP_TLS_CERTIFICATE) != settings.isGiven(Setting.HTTP_TLS_KEY)) {
      throw CommandException.usage("TLS needs both http-tls-certificate and http-tls-key");
    }
    if (!settings.isGiven(Setting.HTTP_TLS_KEY)) {
      return null;
    }
    // Read once here, so that a fault in the key is reported under its own setting.
    settings.get(Setting.HTTP_TLS_KEY, TlsFiles::keyIn);
    Path key = settings.get(Setting.HTTP_TLS_KEY, Path::of);
    return settings.get(
        Setting.HTTP_TLS_CERTIFICATE,
        name -> {
          if (name.contains("-----")) {
            throw CommandException.usage("http-tls-certificate names a file, and holds no PEM");
          }
          Path chain = Path.of(name);
          return new Reloading<>(
              "TLS certificate",
              chain,
              reading -> {
                reading.accept(chain);
                reading.accept(key);
                return load(chain, key, messages);
              },
              messages,
              nanos);
        });
  }

  private static KeyStore load(Path chainFile, Path keyFile, Consumer<String> messages) {
    X509Certificate[] chain = chainIn(chainFile);
    PrivateKey key;
    try {
      key = keyIn(keyFile.toString());
    } catch (CommandException | IllegalArgumentException e) {
      throw new IllegalArgumentException("its key " + keyFile + " is unusable: " + e.getMessage());
    }
    if (!isKeyOf(chain[0], key)) {
      throw new IllegalArgumentException(
          "its first certificate is not that of the key in "
              + keyFile
              + "; the server's own must come before its issuers'");
    }
    Instant end = chain[0].getNotAfter().toInstant();
    if (end.isBefore(Instant.now())) {
      messages.accept("The TLS certificate in " + chainFile + " expired at " + end);
    }
    try {
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, null);
      store.setKeyEntry("server", key, PASSWORD.toCharArray(), chain);
      return store;
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  private static X509Certificate[] chainIn(Path file) {
    String noChain = "it must hold certificates in PEM, and nothing else";
    try (InputStream in = Files.newInputStream(file)) {
      X509Certificate[] chain =
          CertificateFactory.getInstance("X.509").generateCertificates(in).stream()
              .map(X509Certificate.class::cast)
              .toArray(X509Certificate[]::new);
      if (chain.length == 0) {
        throw new IllegalArgumentException(noChain);
      }
      return chain;
    } catch (CertificateException e) {
      throw new IllegalArgumentException(noChain, e);
    } catch (IOException e) {
      throw new IllegalArgumentException(CommandException.reason(e), e);
    }
  }

  private static PrivateKey keyIn(String file) {
    String unfit = "TLS needs one private key, of RSA, P-256, P-384, P-521 or Ed25519";
    try {
      JWKSet keys = JWKSet.parse(SecretFile.keys(file));
      JWK key = keys.size() == 1 ? keys.getKeys().get(0) : null;
      if (key == null
          || !key.isPrivate()
          || !String.valueOf(key.toJSONObject().getOrDefault("crv", key.getKeyType()))
              .matches("RSA|P-\\d+|Ed25519")) {
        throw new IllegalArgumentException(unfit);
      }
      return key instanceof OctetKeyPair edwards
          ? KeyFactory.getInstance("Ed25519")
              .generatePrivate(
                  new EdECPrivateKeySpec(NamedParameterSpec.ED25519, edwards.getDecodedD()))
          : ((AsymmetricJWK) key).toPrivateKey();
    } catch (ParseException | JOSEException | GeneralSecurityException e) {
      throw new IllegalArgumentException(unfit, e);
    }
  }

  private static boolean isKeyOf(X509Certificate certificate, PrivateKey key) {
    try {
      Signature signature =
          Signature.getInstance(
              switch (key.getAlgorithm()) {
                case "RSA" -> "SHA256withRSA";
                case "EC" -> "SHA256withECDSA";
                default -> "Ed25519";
              });
      signature.initSign(key);
      signature.update((byte) 0);
      byte[] signed = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      signature.update((byte) 0);
      return signature.verify(signed);
    } catch (GeneralSecurityException anotherKindOfKey) {
      return false;
    }
  }
}
