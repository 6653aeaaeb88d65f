package io.didstream.verifier.lookup;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a stream must spend before a verdict under single use may stand.
 *
 * @param issuers the names under which the jti is spent; none may have spent it before. They are
 *     stored as hashes, so their forms must not change
 * @param jti null unless it is a string that no holder can change or withhold
 * @param exp null unless it is a time that no holder can change or withhold
 */
public record Spending(
    List<String> issuers, @Nullable String jti, @Nullable Instant exp, Duration clockSkew) {}
