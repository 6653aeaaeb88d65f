package io.didstream.app.http;

import io.didstream.app.console.CommandException;
import io.didstream.app.settings.Parsers;
import io.didstream.app.settings.SecretFile;
import io.didstream.app.settings.Setting;
import io.didstream.app.settings.Settings;
import io.didstream.app.settings.TlsFiles;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.security.KeyStore;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where the server listens, and for whom.
 *
 * @param verifyToken opens only the routes under {@code /v1/}
 * @param names more names that a request's Host or Origin may have, in lower case
 * @param tls the server's key and certificates as they are now; null for plain HTTP
 */
public record HttpSettings(
    InetSocketAddress address,
    @Nullable String token,
    @Nullable String verifyToken,
    Set<String> names,
    int verifyConcurrency,
    @Nullable Supplier<KeyStore> tls) {
  private static final int MIN_TOKEN_LENGTH = 16;

  /** {@code messages} hears of certificates that are read anew. */
  public static HttpSettings of(Settings settings, Consumer<String> messages) {
    InetAddress host = settings.get(Setting.HTTP_HOST, HttpSettings::host);
    String token = token(settings, Setting.HTTP_TOKEN, Setting.HTTP_TOKEN_FILE);
    String verifyToken = token(settings, Setting.HTTP_VERIFY_TOKEN, Setting.HTTP_VERIFY_TOKEN_FILE);
    if (token == null && verifyToken == null && !host.isLoopbackAddress()) {
      throw CommandException.usage(
          "Off loopback, HTTP needs a bearer token: set DIDSTREAM_HTTP_TOKEN or --http-token-file");
    }
    if (token != null && token.equals(verifyToken)) {
      throw CommandException.usage(
          "The http-verify-token is the http-token, which opens every route; give it its own"
              + " value");
    }
    return new HttpSettings(
        new InetSocketAddress(host, settings.get(Setting.HTTP_PORT, Parsers::port)),
        token,
        verifyToken,
        settings.get(Setting.HTTP_NAMES, HttpSettings::names, Set.of()),
        settings.get(Setting.HTTP_VERIFY_CONCURRENCY, Parsers.range(1, 10_000)),
        TlsFiles.of(settings, messages, System::nanoTime));
  }

  private static @Nullable String token(Settings settings, Setting text, Setting file) {
    if (settings.isGiven(text)) {
      return settings.get(text, HttpSettings::token);
    }
    return settings.isGiven(file) ? settings.get(file, name -> token(SecretFile.read(name))) : null;
  }

  private static String token(String text) {
    if (text.length() < MIN_TOKEN_LENGTH || !text.matches("[!-~]+")) {
      throw new IllegalArgumentException(
          "a token has at least " + MIN_TOKEN_LENGTH + " ASCII characters, and no space");
    }
    return text;
  }

  private static InetAddress host(String name) {
    try {
      return InetAddress.getByName(name);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("it is no address of this machine", e);
    }
  }

  private static Set<String> names(String text) {
    Set<String> names = new HashSet<>();
    for (String name : Parsers.list(text)) {
      String host = AccessFilter.nameIn(name);
      if (host == null) {
        throw new IllegalArgumentException(
            "it is not a list of host names, such as didstream.example");
      }
      names.add(host);
    }
    return names;
  }

  @Override
  public String toString() {
    return address.toString();
  }
}
