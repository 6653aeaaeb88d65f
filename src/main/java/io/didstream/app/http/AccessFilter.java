package io.didstream.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.didstream.model.text.Sha256;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.jspecify.annotations.Nullable;

/** Checks a request's Host, Origin and Authorization headers. */
record AccessFilter(HttpSettings settings) {
  private static final String VERIFY_ROUTES = "/v1/";
  private static final Pattern SPACES = Pattern.compile(" +");
  private static final Pattern AUTHORITY =
      Pattern.compile("(\\[[0-9a-f:.]+]|[a-z0-9._-]+)(:\\d{1,5})?");
  private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[::1]");

  /** The host in {@code host:port}, or null if the text is not that. */
  static @Nullable String nameIn(String authority) {
    Matcher parts = AUTHORITY.matcher(authority.toLowerCase(Locale.ROOT));
    return parts.matches() ? parts.group(1) : null;
  }

  /** Returns the error response, or null if the request is allowed. */
  @Nullable Response refusal(HttpFields headers, String path) {
    boolean verifying = settings.verifyToken() != null && path.startsWith(VERIFY_ROUTES);
    boolean needsToken =
        verifying
            || settings.token() != null
            || !settings.address().getAddress().isLoopbackAddress();
    List<String> hosts = headers.getValuesList("Host");
    if (hosts.size() != 1 || !isAllowedHost(nameIn(hosts.get(0)), needsToken)) {
      return Response.text(421, "This server does not answer to that Host; http-names can add it");
    }
    // Another site may link to the start page, but may make no other cross-site request. A browser
    // sends an Origin with every POST, so this also guards the routes that take any content type.
    if (!headers.getValuesList("Origin").stream()
            .allMatch(origin -> isSameOrigin(origin, hosts.get(0)))
        || (!path.equals("/")
            && headers.getValuesList("Sec-Fetch-Site").stream()
                .anyMatch(site -> site.endsWith("-site")))) {
      return Response.text(403, "Requests from other sites are refused");
    }
    if (!needsToken) {
      return null;
    }
    String presented = presentedToken(headers);
    if ((verifying && matches(settings.verifyToken(), presented))
        || matches(settings.token(), presented)) {
      return null;
    }
    return Response.text(
            401,
            verifying
                ? "Send the http-verify-token as a bearer token"
                : "Send the http-token as a bearer token; in a browser, give it as the password")
        .with("WWW-Authenticate", "Bearer realm=\"didstream\"", "Basic realm=\"didstream\"");
  }

  /** Compares hashes, so that the time taken tells nothing of the token or its length. */
  private static boolean matches(@Nullable String token, String presented) {
    return token != null
        && MessageDigest.isEqual(
            Sha256.of(token.getBytes(UTF_8)), Sha256.of(presented.getBytes(UTF_8)));
  }

  /** Checks the Host against DNS rebinding. With a token and no http-names, any Host is allowed. */
  private boolean isAllowedHost(@Nullable String name, boolean needsToken) {
    return name != null
        && (LOOPBACK.matcher(name).matches()
            || settings.names().contains(name)
            || (needsToken && settings.names().isEmpty()));
  }

  private boolean isSameOrigin(String origin, String host) {
    String authority = origin.replaceFirst("^https?://", "");
    String name = nameIn(authority);
    // A reverse proxy may have rewritten the Host, so the configured names count too.
    return authority.equalsIgnoreCase(host)
        || (name != null && authority.equalsIgnoreCase(name) && settings.names().contains(name));
  }

  /** The bearer token, or the Basic password, since a browser cannot send a bearer token itself. */
  private static String presentedToken(HttpFields headers) {
    String[] parts = SPACES.split(requireNonNullElse(headers.get("Authorization"), "").strip(), 2);
    if (parts.length == 2 && parts[0].equalsIgnoreCase("Basic")) {
      try {
        String login = new String(Base64.getDecoder().decode(parts[1]), UTF_8);
        return login.substring(login.indexOf(':') + 1);
      } catch (IllegalArgumentException notBase64) {
        return "";
      }
    }
    return parts.length == 2 && parts[0].equalsIgnoreCase("Bearer") ? parts[1] : "";
  }
}
