/** Verifies tokens for HTTP callers, against the stream's stores: the routes under {@code /v1/}. */
@NullMarked
package io.didstream.app.verify;

import org.jspecify.annotations.NullMarked;
