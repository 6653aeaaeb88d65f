package io.didstream.verifier.lookup;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a stream must spend before a verdict under single use may stand.
 *
 * @param jti null unless it is a string that no holder can change or withhold
 * @param exp null unless it is a time that no holder can change or withhold
 */
public record Spending(@Nullable String jti, @Nullable Instant exp, Duration clockSkew) {}
