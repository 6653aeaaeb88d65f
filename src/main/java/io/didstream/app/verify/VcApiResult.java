package io.didstream.app.verify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.didstream.app.http.Response;
import io.didstream.model.text.Json;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.ErrorCode;
import io.didstream.model.verdict.Kind;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Status;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.WarningCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Words a verdict as the VC API's verification result, with problem details (RFC 9457). */
final class VcApiResult {
  private static final String DATA_MODEL = "https://www.w3.org/TR/vc-data-model#";
  private static final String UNKNOWN_OPTION =
      "https://www.w3.org/TR/vcalm#UNKNOWN_OPTION_PROVIDED";

  /** The codes for which VC 2.0, section 7.2, has a type. */
  private static final Map<String, String> TYPES =
      Map.of(
          ErrorCode.MALFORMED_TOKEN.toString(), DATA_MODEL + "PARSING_ERROR",
          ErrorCode.INVALID_SIGNATURE.toString(), DATA_MODEL + "CRYPTOGRAPHIC_SECURITY_ERROR",
          ErrorCode.INVALID_CREDENTIAL.toString(), DATA_MODEL + "MALFORMED_VALUE_ERROR");

  /** The warnings which say that a check was left out, with that check's name in the VC API. */
  private static final Map<String, String> LEFT_OUT =
      Map.of(
          WarningCode.STATUS_NOT_CHECKED.toString(), VcApiRequest.STATUS,
          WarningCode.SCHEMA_NOT_CHECKED.toString(), VcApiRequest.SCHEMA);

  private VcApiResult() {}

  static Response of(VcApiRequest.Fault fault) {
    ObjectNode result =
        summary(
            List.of(Problem.of(ErrorCode.INVALID_REQUEST, requireNonNull(fault.getMessage()))),
            List.of());
    if (fault.unknownOption) {
      ((ObjectNode) result.path("errors").path(0)).put("type", UNKNOWN_OPTION);
    }
    return Response.json(result).withStatus(400);
  }

  static Response of(Verdict verdict, VcApiRequest asked, Kind kind) {
    List<Problem> errors = new ArrayList<>(verdict.errors());
    warningsIn(verdict)
        .filter(warning -> asked.checks().contains(LEFT_OUT.getOrDefault(warning.code(), "")))
        .map(
            warning ->
                Problem.of(
                    ErrorCode.UNSUPPORTED,
                    "The check "
                        + LEFT_OUT.get(warning.code())
                        + " was asked for, and not made. "
                        + warning.message()))
        .distinct()
        .forEach(errors::add);
    ObjectNode result = summary(errors, verdict.warnings());
    Set<String> returned = asked.returned();
    if (returned.contains("returnProblemDetails")) {
      result
          .putArray("problemDetails")
          .addAll(result.withArrayProperty("errors"))
          .addAll(result.withArrayProperty("warnings"));
    }
    if (returned.contains("returnResults")) {
      result.set(
          "results",
          kind == Kind.CREDENTIAL ? credentialSteps(verdict) : presentationSteps(verdict));
    }
    if (errors.isEmpty() && returned.contains("returnCredential")) {
      result.putRawValue("credential", new RawValue(asked.json()));
    }
    if (errors.isEmpty() && returned.contains("returnPresentation")) {
      result.putRawValue("verifiablePresentation", new RawValue(asked.json()));
    }
    // A valid verdict beside verified: false could be taken for a pass.
    if (errors.size() == verdict.errors().size()) {
      result.putRawValue(
          "verdict", new RawValue(new String(VerifyRoutes.VERDICTS.serialize("", verdict), UTF_8)));
    }
    return Response.json(result).withStatus(errors.isEmpty() ? 200 : 400);
  }

  private static Stream<Problem> warningsIn(Verdict verdict) {
    return Stream.concat(
        verdict.warnings().stream(),
        verdict.credentials().stream().flatMap(VcApiResult::warningsIn));
  }

  private static ObjectNode summary(List<Problem> errors, List<Problem> warnings) {
    ObjectNode result = Json.object().put("verified", errors.isEmpty());
    addDetails(errors, result.putArray("errors"));
    addDetails(warnings, result.putArray("warnings"));
    return result;
  }

  private static void addDetails(List<Problem> problems, ArrayNode details) {
    for (Problem problem : problems) {
      details
          .addObject()
          .put("type", TYPES.getOrDefault(problem.code(), "urn:didstream:" + problem.code()))
          .put("title", problem.code())
          .put("detail", problem.message());
    }
  }

  /** A verdict has one result for all proofs, and likewise for status entries and schemas. */
  private static ObjectNode credentialSteps(Verdict verdict) {
    ObjectNode steps = Json.object();
    step(verdict, Check.SIGNATURE, () -> steps.putArray("proof").addObject());
    step(verdict, Check.STATUS, () -> steps.putArray(VcApiRequest.STATUS).addObject());
    step(verdict, Check.SCHEMA, () -> steps.putArray(VcApiRequest.SCHEMA).addObject());
    return steps;
  }

  private static ObjectNode presentationSteps(Verdict verdict) {
    ObjectNode steps = Json.object();
    ObjectNode own = steps.putObject("presentation");
    step(verdict, Check.SIGNATURE, () -> own.putArray("proof").addObject());
    step(verdict, Check.NONCE, () -> own.putObject("challenge"));
    step(verdict, Check.AUDIENCE, () -> own.putObject("domain"));
    step(verdict, Check.HOLDER, () -> own.putObject("holder"));
    ArrayNode credentials = steps.putArray("credentials");
    for (Verdict each : verdict.credentials()) {
      credentials
          .addObject()
          .put("verified", each.status() == Status.VALID)
          .set("results", credentialSteps(each));
    }
    return steps;
  }

  private static void step(Verdict verdict, Check check, Supplier<ObjectNode> place) {
    Check.Result result = verdict.checks().getOrDefault(check, Check.Result.SKIPPED);
    if (result != Check.Result.SKIPPED) {
      place.get().put("verified", result == Check.Result.PASSED);
    }
  }
}
