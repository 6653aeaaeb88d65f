/**
 * Checks the signatures of hot keys with tables of their multiples: EdDSA, ES256 and ES256K.
 *
 * <p>Each of these checks computes uG + vQ, for the curve's base point G and the key Q. A library
 * knows nothing of Q beforehand, and spends most of its time on doublings. With a table of each
 * point ({@link Multiples}) the sum takes under 60 additions and no doubling. {@link
 * TableAdmissionPolicy} decides which keys are worth a table.
 *
 * <p>The same fields validate keys, hot or not: {@link Ed25519Subgroup} and {@link P256Points}.
 *
 * <h2>Why it is right</h2>
 *
 * <p><b>Inputs.</b> The caller has validated the key, the signature's length and ECDSA's ranges,
 * just as for a library. Only public values pass through here, so nothing takes constant time, and
 * none of this may be used to sign.
 *
 * <p><b>Products.</b> Java has no 128-bit integer, and a column c = Σ ab of products of w-bit limbs
 * needs one. So it is split as c = h · 2^w + t. Doubles give an estimate h of c / 2^w. Then t = c -
 * h · 2^w is computed with longs, which is exact modulo 2⁶⁴, and so exact as long as t fits a long.
 * A poor estimate therefore loses nothing: it only leaves more in t for the carry to move. Since
 * Java 17 doubles round as IEEE 754 says on every platform, and no term is rounded more than 8
 * times, so |t| is at most a hair above 2⁻⁵⁰ Σ |ab| + 2^w. All this holds for negative limbs too,
 * so a subtraction needs no bias. It is twice as fast as BouncyCastle's field for Ed25519, and
 * takes about a third less time for the others. Inverses are BouncyCastle's.
 *
 * <p><b>Bounds.</b> Nothing else overflows. {@link Field} states the bounds of operands and
 * results, each field how large its columns get, and each {@link PointAccumulator} the magnitudes
 * in its formulas. No carry is conditional: a limb's excess always moves to the next, which has
 * room for it. A number has many forms, so it is reduced to its least before it is stored, compared
 * or inverted.
 *
 * <p><b>Exceptions.</b> Addition on Ed25519 is complete. On the other curves it fails at a doubling
 * or at infinity, which leaves a mark that no later addition removes, and then the library decides.
 * Building a table meets neither, as it adds P only to jP for small j from 2 up.
 *
 * <p><b>The decision.</b> Ed25519 encodes the sum and compares bytes, so an R that is not
 * canonical, not on the curve or outside the group of prime order never matches. ECDSA compares x
 * with r, and with r plus the order where that is a coordinate, by multiplying through with the
 * denominator.
 *
 * <p><b>Evidence.</b> Tests compare the fields with {@code BigInteger} at the edges of their
 * bounds, and whole checks with the native libraries and BouncyCastle. They also drop carries on
 * purpose, to show that the comparison notices.
 */
@NullMarked
package io.didstream.verifier.crypto.tables;

import org.jspecify.annotations.NullMarked;
