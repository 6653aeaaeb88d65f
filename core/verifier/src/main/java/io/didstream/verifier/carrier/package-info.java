/** Takes a token out of the record that carries it. */
@NullMarked
package io.didstream.verifier.carrier;

import org.jspecify.annotations.NullMarked;
