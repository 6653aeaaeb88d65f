package io.didstream.topology;

import io.didstream.model.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * A record's value as it came to {@link StreamVerifier#verify}, with the verdict on its token.
 *
 * @param value null if the record had none
 */
public record WithVerdict<V>(@Nullable V value, Verdict verdict) {}
