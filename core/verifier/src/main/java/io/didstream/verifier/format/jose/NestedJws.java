package io.didstream.verifier.format.jose;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import io.didstream.model.text.Text;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Format;
import io.didstream.model.verdict.Kind;
import io.didstream.model.verdict.WarningCode;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.request.Bound;
import io.didstream.verifier.request.Limits;
import io.didstream.verifier.token.Capability;
import io.didstream.verifier.token.ChallengeResponse;
import io.didstream.verifier.token.Content;
import io.didstream.verifier.token.DataModel;
import io.didstream.verifier.token.KeyBinding;
import io.didstream.verifier.token.Proof;
import io.didstream.verifier.token.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A JWS with the JWTs that are nested in it.
 *
 * @param layers the innermost first
 * @param written the outermost JWS where it is JSON, else a missing node
 * @param around the JSON that holds it, or a missing node
 */
public record NestedJws(List<Jws> layers, JsonNode written, JsonNode around) {
  private static final Set<String> OF_A_LAYER = Set.of("jwt", "iss", "iat", "nbf", "exp", "jti");

  public static NestedJws of(Jws outer, JsonNode written, JsonNode around, Limits limits)
      throws Refusal {
    List<Jws> layers = new ArrayList<>(1);
    int signatures = 0;
    for (Jws layer = outer; layer != null; ) {
      layers.add(0, layer);
      signatures += layer.signatures().size();
      limits.require(Bound.SIGNATURES, signatures, "The token has {} signatures or layers");
      String inner = innerToken(layer);
      layer = inner == null ? null : new JwsReader(limits).compact(Text.trim(inner));
    }
    return new NestedJws(layers, written, around);
  }

  public static NestedJws compact(String text, Limits limits) throws Refusal {
    return of(
        new JwsReader(limits).compact(text),
        MissingNode.getInstance(),
        MissingNode.getInstance(),
        limits);
  }

  /** did-jwt puts it in the claim {@code jwt}; RFC 7519 makes it the payload. */
  private static @Nullable String innerToken(Jws layer) throws Refusal {
    int nesting = 0;
    for (Jws.Signature signature : layer.signatures()) {
      nesting += signature.mediaType("cty").equals("jwt") ? 1 : 0;
    }
    if (nesting == 0 || (layer.claimsText() != null && !layer.claims().hasNonNull("jwt"))) {
      return null;
    }
    if (nesting < layer.signatures().size()) {
      throw Refusal.malformed("The signatures disagree on whether the payload holds another JWT");
    }
    return layer.claimsText() == null
        ? new String(layer.payload(), UTF_8)
        : layer.claims().path("jwt").asText();
  }

  public Jws innermost() {
    return layers.get(0);
  }

  public boolean hasHeader(String name) {
    for (Jws layer : layers) {
      for (Jws.Signature signature : layer.signatures()) {
        if (signature.header().hasNonNull(name)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether it comes with a link or a block of DAG-JOSE. */
  public boolean hasBlocks() {
    return written.hasNonNull("link")
        || around.hasNonNull("link")
        || around.hasNonNull("linkedBlock")
        || around.hasNonNull("cacaoBlock");
  }

  /** {@code format} is null where the content decides it. */
  public Token toToken(
      Content content,
      @Nullable Format format,
      @Nullable Capability capability,
      @Nullable KeyBinding binding)
      throws Refusal {
    JsonNode claims = content.claims();
    if (hasHeader("zip") || DataModel.isEnveloped(claims)) {
      throw new Refusal(
          ErrorCode.UNSUPPORTED,
          (hasHeader("zip") ? "A compressed payload" : "An envelope that is signed itself")
              + " is recognised, but cannot be verified here");
    }
    List<Proof> proofs = new ArrayList<>(1);
    Findings found = Findings.NONE;
    for (int i = 0; i < layers.size(); i++) {
      JsonNode outerClaims = i == 0 ? null : layers.get(i).claims();
      layers.get(i).signatures().forEach(signature -> proofs.add(signature.toProof(outerClaims)));
      found = found.and(outerClaims == null ? Findings.NONE : checkOuterLayer(outerClaims));
    }
    Kind kind = DataModel.kindOf(claims, proofs);
    Format decided = format != null ? format : formatOf(kind, content);
    ChallengeResponse response =
        new ChallengeResponse(
            List.of(binding == null ? claims : binding.claims()),
            decided == Format.SD_JWT && kind != Kind.PRESENTATION,
            binding);
    return new Token(
        decided,
        kind,
        content.withFixed(innermost().claims()),
        proofs,
        DataModel.timesOf(kind, claims),
        response,
        capability,
        null,
        found);
  }

  private static Format formatOf(Kind kind, Content content) {
    JsonNode claims = content.claims();
    return content.text() == null
        ? Format.JWS
        : switch (kind) {
          case CREDENTIAL ->
              claims.hasNonNull("vc")
                  ? Format.VC_JWT
                  : claims.hasNonNull("vct") ? Format.SD_JWT : Format.VC_JOSE;
          case PRESENTATION -> claims.hasNonNull("vp") ? Format.VP_JWT : Format.VP_JOSE;
          case PLAIN -> Format.JWT;
        };
  }

  /** Only the innermost claims are checked, but an ordinary decoder shows the outermost. */
  private Findings checkOuterLayer(JsonNode claims) throws Refusal {
    ObjectNode own = Json.object();
    claims
        .propertyStream()
        .filter(
            claim ->
                !OF_A_LAYER.contains(claim.getKey())
                    && !claim.getValue().equals(innermost().claims().get(claim.getKey())))
        .forEach(claim -> own.set(claim.getKey(), claim.getValue()));
    if (DataModel.kindOf(own, List.of()) != Kind.PLAIN
        || own.path("status").hasNonNull("status_list")) {
      throw Refusal.malformed(
          "An outer layer poses as a credential or presentation, or has a status");
    }
    return own.removeNulls().isEmpty()
        ? Findings.NONE
        : Findings.warning(
            WarningCode.SELF_ASSERTED_CLAIMS,
            "An outer layer has claims that are not the token's; read only those in the verdict");
  }
}
