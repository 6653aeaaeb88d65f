/** Signed events: a detached JWS over a record. */
@NullMarked
package io.didstream.verifier.format.event;

import org.jspecify.annotations.NullMarked;
