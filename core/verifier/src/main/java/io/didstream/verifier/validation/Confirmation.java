package io.didstream.verifier.validation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.did.DidUrl;
import io.didstream.model.text.Json;
import io.didstream.model.text.JsonWriter;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.verifier.issuer.FoundKeys;
import io.didstream.verifier.issuer.IssuerKeys;
import io.didstream.verifier.issuer.VerificationKey;
import io.didstream.verifier.issuer.did.DidKeySource;
import io.didstream.verifier.issuer.did.methods.ComputedMethods;
import io.didstream.verifier.lookup.EntryReader;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.proof.VerifiedToken;
import io.didstream.verifier.proof.signatures.KeyPurpose;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.token.Token;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys in a token's {@code cnf} (RFC 7800), with which its holder proves to be that. */
record Confirmation(VerifiedToken verified, DidKeySource dids) {

  List<JsonNode> entries() {
    Token token = verified.token();
    return token.isCredential() ? token.all("cnf") : Json.list(token.claims(), "cnf");
  }

  /** Checks that each entry names a key that passes the test, and else gives {@code otherwise}. */
  Findings check(KeyTest signed, Findings otherwise) throws Refusal {
    EntryReader reader = verified.reader();
    reader
        .evaluation()
        .limits()
        .require(Bound.SIGNATURES, entries().size(), "The token's cnf names {} keys");
    Findings found = Findings.NONE;
    for (JsonNode cnf : entries()) {
      DidUrl url = keyIn(cnf);
      if (url == null) {
        return found.and(
            new Refusal(
                Check.HOLDER,
                ErrorCode.UNSUPPORTED,
                "Its cnf has neither a jwk nor a kid that is a DID URL"));
      }
      // A JWK's did:jwk is no document, so it stays out of the evidence.
      boolean jwk = cnf.hasNonNull("jwk");
      FoundKeys holder = dids.keysOf(url, jwk ? reader.fork(reader.evaluation(), false) : reader);
      if (holder.versions().isEmpty()) {
        found =
            found.and(
                jwk
                    ? mismatch("The jwk in cnf is no public key that can be used")
                    : Findings.skipped(Check.HOLDER).and(holder.findings()));
      }
      for (IssuerKeys keys : holder.versions()) {
        found = anySigned(keys, url, signed) ? found : found.and(otherwise);
      }
    }
    return found;
  }

  interface KeyTest {
    boolean passes(VerificationKey key) throws Refusal;
  }

  /** A JWK is read as its did:jwk, so that it is decoded once. */
  private @Nullable DidUrl keyIn(JsonNode cnf) throws Refusal {
    String url =
        cnf.hasNonNull("jwk")
            ? "did:jwk:"
                + Base64.getUrlEncoder()
                    .withoutPadding()
                    .encodeToString(JsonWriter.textOf(cnf.path("jwk")).getBytes(UTF_8))
            : cnf.path("kid").asText();
    verified
        .reader()
        .evaluation()
        .limits()
        .require(Bound.DID_URL_SIZE, url.length(), "The key in cnf has {} characters");
    return DidUrl.parse(url);
  }

  private boolean anySigned(IssuerKeys keys, DidUrl url, KeyTest signed) throws Refusal {
    for (VerificationKey key :
        requireNonNullElse(
            ComputedMethods.hasOneKey(url.did()) ? null : keys.named(url.toString()),
            keys.methods())) {
      if (new KeyPurpose(null, false).allows(key, keys)
          && !key.hasEndedAt(verified.reader().evaluation().at())
          && signed.passes(key)) {
        return true;
      }
    }
    return false;
  }

  static Refusal mismatch(String message) {
    return new Refusal(Check.HOLDER, ErrorCode.HOLDER_MISMATCH, message);
  }
}
