package io.didstream.bench;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import com.authlete.sd.SDJWT;
import com.authlete.sd.SDObjectDecoder;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.JSONObjectUtils;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import io.didstream.model.text.Json;
import java.security.Provider;
import java.security.Security;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;

/**
 * SD-JWT VCs with a key binding, verified by Authlete's sd-jwt and Nimbus. It checks both
 * signatures and types, the times, audience, nonce and {@code sd_hash}, and puts in the
 * disclosures. It has every issuer's key ready, writes no verdict, and does not refuse a disclosure
 * that no digest names.
 */
final class SdJwtPeer implements TrafficSpeed.Subject {
  /** The JDK's own ECDSA is so slow that it gets only a part of each batch. */
  private static final int JDK_BATCH = 200;

  private static final JOSEObjectType CREDENTIAL = new JOSEObjectType("dc+sd-jwt");
  private static final JOSEObjectType KEY_BINDING = new JOSEObjectType("kb+jwt");

  private final Provider provider;
  private final Map<String, JWSVerifier> issuers = new HashMap<>();
  private final DefaultJWTClaimsVerifier<SecurityContext> credentialRules =
      new DefaultJWTClaimsVerifier<>(null, Set.of("iss", "vct", "cnf"));

  private SdJwtPeer(Workload workload, Provider provider) throws Exception {
    this.provider = provider;
    for (Map.Entry<String, String> document : workload.documents().entrySet()) {
      String jwk = Json.parse(document.getValue(), 8).findPath("publicKeyJwk").toString();
      issuers.put(document.getKey(), verifierOf(ECKey.parse(jwk)));
    }
  }

  /** All run in this JVM, in turns on the same new tokens, and the thread's CPU time counts. */
  static void run(Results results) throws Exception {
    Workload workload = Workload.sdJwts();
    TrafficSpeed.Subject ours = new TrafficSpeed.InProcess(workload);
    SdJwtPeer onJdk = new SdJwtPeer(workload, Security.getProvider("SunEC"));
    SdJwtPeer onCorretto = new SdJwtPeer(workload, new AmazonCorrettoCryptoProvider());
    List<double[]> times = new ArrayList<>();
    for (int round = 0; round < 20; round++) {
      List<Workload.Sample> samples = TrafficSpeed.batch(workload, round * TrafficSpeed.BATCH);
      times.add(
          new double[] {
            onJdk.micros(samples.subList(0, JDK_BATCH)) / JDK_BATCH,
            ours.micros(samples) / samples.size(),
            onCorretto.micros(samples) / samples.size()
          });
    }
    Rounds warm = new Rounds(times.subList(11, times.size()));
    results.figure(workload.title(), warm.median(micros -> micros[1]), "us");
    results.figure("Authlete's sd-jwt and Nimbus", warm.median(micros -> micros[0]), "us");
    results.figure("  over didstream", warm.median(micros -> micros[0] / micros[1]), "");
    results.figure("the same on Corretto's provider", warm.median(micros -> micros[2]), "us");
    results.figure("  over didstream", warm.median(micros -> micros[2] / micros[1]), "");
  }

  @Override
  public double micros(List<Workload.Sample> samples) throws Exception {
    return TrafficSpeed.threadMicros(
        samples.stream().<Callable<Boolean>>map(sample -> () -> isValid(sample)).toList());
  }

  private boolean isValid(Workload.Sample sample)
      throws ParseException, JOSEException, BadJWTException {
    SDJWT token = SDJWT.parse(sample.token());
    SignedJWT credential = SignedJWT.parse(token.getCredentialJwt());
    JWTClaimsSet claims = credential.getJWTClaimsSet();
    JWSVerifier issuer = issuers.get(claims.getIssuer());
    if (issuer == null
        || !CREDENTIAL.equals(credential.getHeader().getType())
        || !credential.verify(issuer)) {
      return false;
    }
    credentialRules.verify(claims, null);
    SignedJWT binding = SignedJWT.parse(token.getBindingJwt());
    JWTClaimsSet expected =
        new JWTClaimsSet.Builder()
            .claim("nonce", sample.headers().get("didstream-nonce"))
            .claim("sd_hash", token.getSDHash())
            .build();
    new DefaultJWTClaimsVerifier<>(Workload.AUDIENCE, expected, Set.of("iat"))
        .verify(binding.getJWTClaimsSet(), null);
    ECKey holder =
        ECKey.parse(JSONObjectUtils.getJSONObject(claims.getJSONObjectClaim("cnf"), "jwk"));
    return KEY_BINDING.equals(binding.getHeader().getType())
        && binding.verify(verifierOf(holder))
        && new SDObjectDecoder()
            .decode(claims.getClaims(), token.getDisclosures())
            .containsKey("name");
  }

  private JWSVerifier verifierOf(ECKey key) throws JOSEException {
    ECDSAVerifier verifier = new ECDSAVerifier(key.toECPublicKey(provider));
    verifier.getJCAContext().setProvider(provider);
    return verifier;
  }

  @Override
  public void close() {}
}
