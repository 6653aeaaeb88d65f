package io.didstream.verifier;

import io.didstream.jwe.JweDecrypter;
import io.didstream.model.text.Internal;
import io.didstream.model.text.Text;
import io.didstream.verifier.crypto.Crypto;
import io.didstream.verifier.crypto.tables.Tables;
import io.didstream.verifier.engine.Units;
import io.didstream.verifier.format.dataintegrity.Contexts;
import io.didstream.verifier.keys.Algorithm;
import io.didstream.verifier.request.IssuerHosts;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.request.Options;
import io.didstream.verifier.request.Rules;
import io.didstream.verifier.trust.PresentationRequest;
import io.didstream.verifier.validation.SchemaValidator;
import java.time.Duration;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How a verifier judges. Immutable: each {@code with} method gives a changed copy. */
public final class VerifierSettings {
  private Map<Limit, Integer> limits = Map.of();
  private Options defaultOptions = Options.NONE;
  private Duration clockSkew = Duration.ofMinutes(5);
  private Duration keyBindingAge = Duration.ofMinutes(5);
  private Set<Algorithm> algorithms = EnumSet.allOf(Algorithm.class);
  private boolean refusesUnaskedAudience;
  private boolean includesClaims = true;
  private boolean usesNativeLibraries = true;
  private boolean bindsHolders = true;
  private @Nullable Supplier<TrustPolicy> trust;
  private @Nullable Supplier<TrustAnchors> anchors;
  private boolean checksCertificateRevocation = true;
  private IssuerHosts httpsIssuers = IssuerHosts.NONE;
  private Contexts contexts = Contexts.SHIPPED;
  private SchemaValidator schemas = SchemaValidator.NONE;
  private JweDecrypter decrypter = JweDecrypter.NONE;
  private boolean includesDecryptedClaims;
  private long cacheBytes = 64L << 20;
  private long tableBytes = 48L << 20;
  private int tableAfter = 100;

  private VerifierSettings() {}

  /** The settings that the documentation describes. */
  public static VerifierSettings defaults() {
    return new VerifierSettings();
  }

  private VerifierSettings with(Consumer<VerifierSettings> change) {
    VerifierSettings copy = new VerifierSettings();
    copy.limits = limits;
    copy.defaultOptions = defaultOptions;
    copy.clockSkew = clockSkew;
    copy.keyBindingAge = keyBindingAge;
    copy.algorithms = algorithms;
    copy.refusesUnaskedAudience = refusesUnaskedAudience;
    copy.includesClaims = includesClaims;
    copy.usesNativeLibraries = usesNativeLibraries;
    copy.cacheBytes = cacheBytes;
    copy.tableBytes = tableBytes;
    copy.tableAfter = tableAfter;
    copy.bindsHolders = bindsHolders;
    copy.trust = trust;
    copy.anchors = anchors;
    copy.httpsIssuers = httpsIssuers;
    copy.checksCertificateRevocation = checksCertificateRevocation;
    copy.contexts = contexts;
    copy.schemas = schemas;
    copy.decrypter = decrypter;
    copy.includesDecryptedClaims = includesDecryptedClaims;
    change.accept(copy);
    return copy;
  }

  /** Changes one limit. */
  public VerifierSettings withLimit(Limit limit, long value) {
    if (value < 1 || value > limit.maximum()) {
      throw new IllegalArgumentException("it must be from 1 to " + limit.maximum());
    }
    Map<Limit, Integer> changed = new EnumMap<>(Limit.class);
    changed.putAll(limits);
    changed.put(limit, (int) value);
    return with(copy -> copy.limits = changed);
  }

  /** Gives the value that a header such as {@code didstream-audience} has where it is absent. */
  public VerifierSettings withDefault(String header, String value) {
    Options changed = defaultOptions.with(header, value);
    PresentationRequest.requireReadable(header, value);
    return with(copy -> copy.defaultOptions = changed);
  }

  /** Sets how far an issuer's clock may be from ours. */
  public VerifierSettings withClockSkew(Duration skew) {
    requireWithinAYear(skew);
    return with(copy -> copy.clockSkew = skew);
  }

  /** Sets how old an SD-JWT's key binding may be where an audience is asked for, but no nonce. */
  public VerifierSettings withKeyBindingAge(Duration age) {
    requireWithinAYear(age);
    return with(copy -> copy.keyBindingAge = age);
  }

  private static void requireWithinAYear(Duration time) {
    if (time.isNegative() || time.toDays() > 365) {
      throw new IllegalArgumentException("it must be from 0 to 365 days");
    }
  }

  /** Bars every algorithm but these, given by their JWS names. */
  public VerifierSettings withAlgorithms(Collection<String> names) {
    Set<Algorithm> allowed = EnumSet.noneOf(Algorithm.class);
    for (String name : names) {
      Algorithm algorithm = Algorithm.named(name);
      if (algorithm == null) {
        throw new IllegalArgumentException(
            Text.clip(name) + " is not one of " + List.of(Algorithm.values()));
      }
      allowed.add(algorithm);
    }
    return with(copy -> copy.algorithms = allowed);
  }

  /** Whether a token with an {@code aud} is refused when no audience was asked for. */
  public VerifierSettings withUnaskedAudienceRefused(boolean refused) {
    return with(copy -> copy.refusesUnaskedAudience = refused);
  }

  /** Whether a valid verdict carries the token's claims. */
  public VerifierSettings withClaims(boolean included) {
    return with(copy -> copy.includesClaims = included);
  }

  /** Gives the private keys that open JWEs, as the text of a JWK or a JWK set. */
  public VerifierSettings withDecryptionKeys(String jwks) {
    JweDecrypter opener = JweDecrypter.of(jwks);
    return with(copy -> copy.decrypter = opener);
  }

  /** The same settings for a verifier that can open no JWE. */
  @Internal
  public VerifierSettings withoutDecryptionKeys() {
    return with(copy -> copy.decrypter = JweDecrypter.NONE);
  }

  /** Whether a verdict may show what a token said under its encryption. */
  public VerifierSettings withDecryptedClaims(boolean included) {
    return with(copy -> copy.includesDecryptedClaims = included);
  }

  /** Whether the credentials in a presentation must be its holder's. */
  public VerifierSettings withHolderBinding(boolean required) {
    return with(copy -> copy.bindsHolders = required);
  }

  /** Gives the trust policy, which is asked for anew for each token. */
  public VerifierSettings withTrustPolicy(Supplier<TrustPolicy> policy) {
    return with(copy -> copy.trust = policy);
  }

  /**
   * Takes issuers that are HTTPS URLs on these hosts: {@code *.example.com} stands for all below
   * it, and {@code *} for any. Under a trust policy each still needs a rule.
   */
  public VerifierSettings withHttpsIssuers(Collection<String> hosts) {
    IssuerHosts listed = IssuerHosts.of(hosts);
    return with(copy -> copy.httpsIssuers = listed);
  }

  /**
   * Gives the anchors of X.509 issuers, which are asked for anew for each token with a chain. Under
   * a trust policy only those of its rules count.
   */
  public VerifierSettings withTrustAnchors(Supplier<TrustAnchors> trusted) {
    return with(copy -> copy.anchors = trusted);
  }

  /** Whether certificates are held to the CRLs that they name. */
  public VerifierSettings withCertificateRevocation(boolean checked) {
    return with(copy -> copy.checksCertificateRevocation = checked);
  }

  /** Adds JSON-LD contexts, as their text by their URL. */
  public VerifierSettings withContexts(Map<String, String> byUrl) {
    Contexts more = new Contexts(byUrl);
    return with(copy -> copy.contexts = more);
  }

  /** Gives the JSON Schemas that credentials can name, as their text by their URL. */
  public VerifierSettings withSchemas(Map<String, String> byUrl) {
    SchemaValidator given = new SchemaValidator(byUrl);
    return with(copy -> copy.schemas = given);
  }

  /** Whether native signature libraries are used where they load. Verdicts are the same. */
  public VerifierSettings withNativeLibraries(boolean used) {
    return with(copy -> copy.usesNativeLibraries = used);
  }

  /** Bounds the memory of parsed documents and their keys. */
  public VerifierSettings withCacheBytes(long bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("it cannot be negative");
    }
    return with(copy -> copy.cacheBytes = bytes);
  }

  /**
   * Bounds the memory of the tables that speed up hot keys; 0 turns them off. Verdicts are the
   * same.
   */
  public VerifierSettings withTableBytes(long bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("it cannot be negative");
    }
    return with(copy -> copy.tableBytes = bytes);
  }

  /** Sets how many uses earn a key its table. With 1, every key gets one while memory lasts. */
  public VerifierSettings withTableAfter(int uses) {
    if (uses < 1) {
      throw new IllegalArgumentException("it must be at least 1");
    }
    return with(copy -> copy.tableAfter = uses);
  }

  /** The value of one limit. */
  public int limit(Limit limit) {
    Integer value = limits.get(limit);
    return value == null ? limit.byDefault() : value;
  }

  /** Asks for the trust policy as a token would, so that one in a file is read again. */
  @Internal
  public @Nullable TrustPolicy trustPolicy() {
    return trust == null ? null : trust.get();
  }

  /** All limits, as the verifier's parts take them. */
  @Internal
  public Limits limits() {
    return new Limits(bound -> limit(Limit.valueOf(bound.name())));
  }

  /** Whether native signature libraries are used where they load. */
  @Internal
  public boolean usesNativeLibraries() {
    return usesNativeLibraries;
  }

  Options defaultOptions() {
    return defaultOptions;
  }

  Rules rules() {
    return new Rules(
        limits(),
        clockSkew,
        keyBindingAge,
        algorithms,
        refusesUnaskedAudience,
        bindsHolders,
        includesClaims,
        includesDecryptedClaims,
        checksCertificateRevocation,
        httpsIssuers,
        () -> anchors == null ? null : anchors.get().anchors());
  }

  Crypto newCrypto() {
    return new Crypto(
        usesNativeLibraries, tableBytes == 0 ? null : new Tables(tableBytes, tableAfter));
  }

  Units newUnits(Crypto crypto) {
    return new Units(limits(), crypto, decrypter, contexts, schemas, cacheBytes);
  }
}
