package io.didstream.app.verify;

import io.didstream.app.http.Call;
import io.didstream.app.verify.VcApiRequest.Fault;
import io.didstream.app.verify.VerifyService.Plan;
import io.didstream.model.verdict.Kind;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import io.didstream.verifier.request.Options;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** One of the two verifying routes of W3C's VC API, which takes only tokens of its kind. */
record VcApiRoute(Kind kind, Verifier verifier, ApiSettings settings) {
  private static final String KIND = "didstream-kind";

  Plan read(Call call) {
    try {
      if (!call.query().isEmpty()) {
        throw new Fault(VerifyRoutes.NO_QUERY);
      }
      VcApiRequest asked = VcApiRequest.parse(call.body(), kind);
      List<Request.Header> headers = VerifyRoutes.optionsOf(call);
      headers.addAll(asked.headers());
      requireKindAllowed(verifier.optionsFor(headers));
      // The route sets the kind, whatever a caller may. One of the caller's own is then given
      // twice.
      headers.add(Request.Header.of(KIND, kind.toString()));
      Set<String> forbidden = new HashSet<>(settings.forbidden());
      forbidden.remove(KIND);
      return new VerifyService.Verify(
          new Request(asked.token(), headers, null),
          forbidden,
          settings.lookupTimeout(),
          verdict -> VcApiResult.of(verdict, asked, kind));
    } catch (Fault fault) {
      return new VerifyService.Reply(VcApiResult.of(fault));
    }
  }

  /** The route's kind would otherwise override one that the settings or a profile insist on. */
  private void requireKindAllowed(Options options) throws Fault {
    if (options.query() != null) {
      throw new Fault("A query is set, so the token is an OpenID4VP response; use /v1/verify");
    }
    if (options.kinds() != null && !options.kinds().contains(kind)) {
      throw new Fault(
          "This route verifies a " + kind + ", and the option kind takes only " + options.kinds());
    }
  }
}
