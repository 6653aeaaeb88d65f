package io.didstream.app.settings;

import io.didstream.app.console.CommandException;
import io.didstream.model.verdict.Status;
import io.didstream.resolver.FetchSettings;
import io.didstream.serdes.Topics;
import io.didstream.topology.PipelineSettings;
import io.didstream.topology.resolver.ResolverService;
import io.didstream.verifier.Limit;
import io.didstream.verifier.TokenFrom;
import io.didstream.verifier.VerifierSettings;
import java.nio.file.Path;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Maps the program's settings to those of the verifier, the topology and the resolver. */
public final class SettingsMapper {
  private SettingsMapper() {}

  public static VerifierSettings verifier(Settings settings, Consumer<String> messages) {
    Builder<VerifierSettings> verifier =
        new Builder<>(settings, limits(settings))
            .set(
                Setting.REFUSE_UNASKED_AUDIENCE,
                Parsers::flag,
                VerifierSettings::withUnaskedAudienceRefused)
            .set(Setting.CLAIMS, Parsers::flag, VerifierSettings::withClaims)
            .set(Setting.DECRYPTED_CLAIMS, Parsers::flag, VerifierSettings::withDecryptedClaims)
            .set(Setting.HOLDER_BINDING, Parsers::flag, VerifierSettings::withHolderBinding)
            .set(Setting.NATIVE, Parsers::flag, VerifierSettings::withNativeLibraries)
            .set(Setting.TABLE_MEMORY, Parsers::size, VerifierSettings::withTableBytes)
            .set(Setting.TABLE_AFTER, Parsers.range(1, 100_000), VerifierSettings::withTableAfter)
            .set(Setting.CACHE_SIZE, Parsers::size, VerifierSettings::withCacheBytes)
            .set(Setting.CLOCK_SKEW, Parsers::duration, VerifierSettings::withClockSkew)
            .set(Setting.KEY_BINDING_AGE, Parsers::duration, VerifierSettings::withKeyBindingAge)
            .set(Setting.HTTPS_ISSUERS, Parsers::list, VerifierSettings::withHttpsIssuers)
            .set(Setting.ALGORITHMS, Parsers::list, VerifierSettings::withAlgorithms)
            .set(Setting.DECRYPTION_KEYS, SecretFile::keys, VerifierSettings::withDecryptionKeys)
            .set(
                Setting.TRUST_POLICY,
                (v, file) ->
                    v.withTrustPolicy(TrustFiles.policy(Path.of(file), messages, System::nanoTime)))
            .set(
                Setting.TRUST_ANCHORS,
                (v, path) ->
                    v.withTrustAnchors(
                        TrustFiles.anchors(Path.of(path), messages, System::nanoTime)))
            .set(
                Setting.CERTIFICATE_REVOCATION,
                Parsers::flag,
                VerifierSettings::withCertificateRevocation)
            .set(Setting.SCHEMAS, JsonFolder::read, VerifierSettings::withSchemas)
            .set(Setting.CONTEXTS, JsonFolder::readExactly, VerifierSettings::withContexts);
    for (Setting option : Setting.in(Setting.Group.OPTIONS)) {
      verifier.set(
          option, (v, text) -> v.withDefault(option.header(), OptionValue.of(option, text)));
    }
    return verifier.value;
  }

  /** The verifier's defaults, with only the limits set. */
  public static VerifierSettings limits(Settings settings) {
    Builder<VerifierSettings> verifier = new Builder<>(settings, VerifierSettings.defaults());
    for (Limit limit : Limit.values()) {
      Setting setting = Setting.valueOf("LIMIT_" + limit.name());
      verifier.set(setting, Parsers::size, (v, size) -> v.withLimit(limit, size));
    }
    return verifier.value;
  }

  public static PipelineSettings pipeline(Settings settings) {
    Function<String, Integer> slots = Parsers.range(0, 999_999_999);
    Builder<PipelineSettings> pipeline =
        records(settings)
            .set(Setting.OFFLINE, Parsers::flag, (p, offline) -> p.withRefreshes(!offline))
            .set(
                Setting.ALLOW_UNSAFE_TOPICS,
                Parsers::flag,
                PipelineSettings::withUnsafeTopicsAllowed)
            .set(Setting.TOPIC_PREFIX, Topics::new, PipelineSettings::withTopics)
            .set(Setting.VALID_TOPIC, (p, name) -> p.withVerdictTopic(Status.VALID, name))
            .set(Setting.INVALID_TOPIC, (p, name) -> p.withVerdictTopic(Status.INVALID, name))
            .set(
                Setting.INDETERMINATE_TOPIC,
                (p, name) -> p.withVerdictTopic(Status.INDETERMINATE, name))
            .set(Setting.RETRACTIONS_TOPIC, PipelineSettings::withRetractionsTopic)
            .set(
                Setting.PASS_UNSIGNED_VALUES,
                Parsers::flag,
                PipelineSettings::withUnsignedValuesPassed)
            .set(Setting.LOOKUP_TIMEOUT, Parsers::duration, PipelineSettings::withLookupTimeout)
            .set(Setting.LIMIT_WAITING, slots, PipelineSettings::withMaxWaiting)
            .set(Setting.LIMIT_WATCHES, slots, PipelineSettings::withMaxWatches)
            .set(Setting.LIMIT_WATCH_TIME, Parsers::duration, PipelineSettings::withLongestWatch)
            .set(Setting.SINGLE_USE, Parsers::flag, PipelineSettings::withSingleUse)
            .set(Setting.LIMIT_ONCE_TIME, Parsers::duration, PipelineSettings::withLongestSingleUse)
            .set(Setting.LIMIT_ONCE_TOKENS, slots, PipelineSettings::withMaxSpent)
            .set(Setting.LIMIT_STORE_DELAY, Parsers::duration, PipelineSettings::withMaxStoreDelay)
            .set(
                Setting.MAX_RECORD_SIZE,
                SettingsMapper::recordSize,
                PipelineSettings::withMaxRecordBytes);
    try {
      pipeline.value.requireDistinctTopics();
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(CommandException.reason(e));
    }
    return pipeline.value;
  }

  public static TokenFrom tokenFrom(Settings settings) {
    return settings.get(Setting.TOKEN_FROM, TokenFrom::parse);
  }

  /** Off by default where others write the records, since an option can relax a check. */
  public static boolean headerOptions(Settings settings) {
    return records(settings).value.headerOptions();
  }

  /** The settings that decide how a record is read, which {@code verify} shares. */
  private static Builder<PipelineSettings> records(Settings settings) {
    return new Builder<>(settings, PipelineSettings.defaults())
        .set(Setting.TOKENS_TOPIC, Parsers::list, PipelineSettings::withTokensTopics)
        .set(Setting.PASS_TOPIC, PipelineSettings::withPassTopic)
        .set(Setting.TOKEN_FROM, TokenFrom::parse, PipelineSettings::withTokenFrom)
        .set(Setting.HEADER_OPTIONS, Parsers::flag, PipelineSettings::withHeaderOptions);
  }

  /** Returns null under {@code offline}, but checks the settings even then. */
  public static @Nullable FetchSettings fetching(Settings settings) {
    Builder<FetchSettings> fetching =
        new Builder<>(
                settings,
                FetchSettings.defaults()
                    .withLimitsOf(
                        limits(settings)
                            .withNativeLibraries(settings.get(Setting.NATIVE, Parsers::flag))))
            .set(Setting.UNIVERSAL_RESOLVER, FetchSettings::withUniversalResolver)
            .set(Setting.UNIVERSAL_RESOLVER_HEADER, FetchSettings::withUniversalResolverHeader)
            .set(Setting.PLC_DIRECTORY, FetchSettings::withPlcDirectory)
            .set(Setting.ALLOW_PRIVATE_HOST, Parsers::list, FetchSettings::withPrivateHosts)
            .set(Setting.ALLOWED_HOSTS, Parsers::list, FetchSettings::withAllowedHosts)
            .set(Setting.ALLOWED_METHODS, Parsers::list, FetchSettings::withAllowedMethods)
            .set(Setting.FED_METHODS, Parsers::list, FetchSettings::withFedMethods)
            .set(Setting.PROXY, FetchSettings::withProxy)
            .set(Setting.PLUGINS, (f, folder) -> Plugins.addDidMethods(f));
    for (FetchSettings.Time time : FetchSettings.Time.values()) {
      fetching.set(
          Setting.valueOf(time.name()), Parsers::duration, (f, value) -> f.with(time, value));
    }
    return settings.isOn(Setting.OFFLINE) ? null : fetching.value;
  }

  public static ResolverService.Limits resolverLimits(Settings settings) {
    return new ResolverService.Limits(
        settings.get(Setting.FETCH_CONCURRENCY, Parsers.range(1, 10_000)),
        settings.get(Setting.FETCH_CONCURRENCY_PER_HOST, Parsers.range(1, 10_000)),
        settings.get(Setting.FORGET_AFTER, Parsers::duration),
        settings.get(Setting.LIMIT_FETCHED, Parsers.range(1, 999_999_999)));
  }

  // A producer's buffer has 32 MiB by default, and must hold a whole record.
  private static int recordSize(String text) {
    long bytes = Parsers.size(text);
    if (bytes > 32 << 20) {
      throw new IllegalArgumentException("it must be at most 32MiB");
    }
    return (int) bytes;
  }

  /** Applies each setting that has a value or a default. An error names the setting. */
  private static final class Builder<T> {
    private final Settings settings;
    private T value;

    Builder(Settings settings, T value) {
      this.settings = settings;
      this.value = value;
    }

    Builder<T> set(Setting setting, BiFunction<T, String, T> with) {
      if (settings.isGiven(setting) || !setting.defaultValue().isEmpty()) {
        value = settings.get(setting, text -> with.apply(value, text));
      }
      return this;
    }

    <V> Builder<T> set(Setting setting, Function<String, V> parser, BiFunction<T, V, T> with) {
      return set(setting, (target, text) -> with.apply(target, parser.apply(text)));
    }
  }
}
