package io.didstream.serdes;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.JsonWriter;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.Evidence;
import io.didstream.model.verdict.Problem;
import io.didstream.model.verdict.Retraction;
import io.didstream.model.verdict.Signer;
import io.didstream.model.verdict.Source;
import io.didstream.model.verdict.Verdict;
import io.didstream.model.verdict.Verified;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a verdict, or its retraction, as one line of JSON. */
final class VerdictJson {
  private static final int USUAL_SIZE = 1536;
  private static final Check[] ALL_CHECKS = Check.values();

  private static volatile Map.Entry<Instant, String> lastTime =
      Map.entry(Instant.EPOCH, Instant.EPOCH.toString());

  /** Caches the JSON of each combination of check results, of which few occur. */
  private static final Map<Long, String> CHECKS = new ConcurrentHashMap<>();

  private final JsonWriter json = JsonWriter.ofBytes(USUAL_SIZE);

  private VerdictJson() {}

  static byte[] write(Verdict verdict) {
    VerdictJson writer = new VerdictJson();
    writer.verdict(verdict);
    return writer.json.toBytes();
  }

  static byte[] write(Retraction retraction) {
    VerdictJson writer = new VerdictJson();
    writer.retraction(retraction);
    return writer.json.toBytes();
  }

  private void retraction(Retraction retraction) {
    json.raw("{\"schema\":\"" + Retraction.SCHEMA + "\",\"id\":").string(retraction.id());
    json.raw(",\"tokenHash\":").string(retraction.tokenHash());
    json.raw(",\"issuer\":").string(retraction.issuer());
    source(retraction.source());
    array(",\"errors\":[", retraction.errors(), VerdictJson::problem);
    json.raw(",\"retractedAt\":").string(retraction.retractedAt().toString()).raw("}");
  }

  private void verdict(Verdict verdict) {
    json.raw("{\"schema\":\"" + Verdict.SCHEMA + "\",\"id\":").string(verdict.id());
    json.raw(",\"status\":").string(verdict.status().toString());
    optional(",\"format\":", verdict.format());
    optional(",\"kind\":", verdict.kind());
    optional(",\"profile\":", verdict.profile());
    optional(",\"query\":", verdict.query());
    json.raw(",\"tokenHash\":").string(verdict.tokenHash());
    optional(",\"claimedIssuer\":", verdict.claimedIssuer());
    verified(verdict.verified());
    array(",\"signers\":[", verdict.signers(), VerdictJson::signer);
    json.raw(",\"checks\":").raw(textOf(verdict.checks()));
    array(",\"errors\":[", verdict.errors(), VerdictJson::problem);
    array(",\"warnings\":[", verdict.warnings(), VerdictJson::problem);
    evidence(verdict.evidence());
    source(verdict.source());
    json.raw(",\"verifiedAt\":").string(textOf(verdict.verifiedAt()));
    optional(",\"token\":", verdict.token());
    if (!verdict.credentials().isEmpty()) {
      array(",\"credentials\":[", verdict.credentials(), VerdictJson::verdict);
    }
    json.raw("}");
  }

  private void verified(@Nullable Verified verified) {
    if (verified == null) {
      return;
    }
    json.raw(",\"issuer\":").string(verified.issuer());
    optional(",\"subject\":", verified.subject());
    optionalJson(",\"claims\":", verified.claims());
    optional(",\"payload\":", verified.payload());
    optionalJson(",\"capability\":", verified.capability());
  }

  private void signer(Signer signer) {
    json.raw("{\"method\":").string(signer.method());
    json.raw(",\"alg\":").string(signer.alg()).raw("}");
  }

  private void problem(Problem problem) {
    json.raw("{\"code\":").string(problem.code());
    json.raw(",\"message\":").string(problem.message());
    ObjectNode details = problem.details();
    if (!details.isEmpty()) {
      json.raw(",\"details\":").tree(details);
    }
    json.raw("}");
  }

  private void evidence(Evidence evidence) {
    json.raw(",\"evidence\":{\"evaluatedAt\":").string(textOf(evidence.evaluatedAt()));
    array(",\"documents\":[", evidence.documents(), VerdictJson::document);
    if (!evidence.chains().isEmpty()) {
      array(",\"chains\":[", evidence.chains(), VerdictJson::chain);
    }
    if (!evidence.statusLists().isEmpty()) {
      array(",\"statusLists\":[", evidence.statusLists(), VerdictJson::statusList);
    }
    json.raw("}");
  }

  private void document(Evidence.Document document) {
    json.raw("{\"did\":").string(document.did());
    optional(",\"versionId\":", document.versionId());
    optional(",\"hash\":", document.hash());
    json.raw("}");
  }

  private void chain(Evidence.Chain chain) {
    array("{\"certificates\":[", chain.certificates(), (writer, hash) -> writer.json.string(hash));
    json.raw(",\"anchor\":").string(chain.anchor()).raw("}");
  }

  private void statusList(Evidence.StatusList list) {
    json.raw("{\"url\":").string(list.url());
    json.raw(",\"hash\":").string(list.hash()).raw("}");
  }

  private void source(@Nullable Source source) {
    if (source != null) {
      json.raw(",\"source\":{\"topic\":").string(source.topic());
      json.raw(",\"partition\":").number(source.partition());
      json.raw(",\"offset\":").number(source.offset()).raw("}");
    }
  }

  private <T> void array(String opening, List<T> items, BiConsumer<VerdictJson, T> item) {
    json.raw(opening);
    for (int i = 0; i < items.size(); i++) {
      if (i > 0) {
        json.raw(",");
      }
      item.accept(this, items.get(i));
    }
    json.raw("]");
  }

  private void optional(String opening, @Nullable Object value) {
    if (value != null) {
      json.raw(opening).string(value.toString());
    }
  }

  private void optionalJson(String opening, @Nullable String value) {
    if (value != null) {
      json.raw(opening).verbatim(value);
    }
  }

  @SuppressWarnings("EnumOrdinal") // The code never leaves this process.
  private static String textOf(Map<Check, Check.Result> checks) {
    long code = 0;
    for (Check check : ALL_CHECKS) {
      Check.Result result = checks.get(check);
      code = code << 2 | (result == null ? 0 : result.ordinal() + 1);
    }
    return CHECKS.computeIfAbsent(
        code,
        unseen ->
            checks.entrySet().stream()
                .map(check -> "\"" + check.getKey() + "\":\"" + check.getValue() + "\"")
                .collect(Collectors.joining(",", "{", "}")));
  }

  /** Caches the last time formatted: that costs 0.5 µs, and many verdicts share one. */
  private static String textOf(Instant time) {
    Map.Entry<Instant, String> last = lastTime;
    if (!last.getKey().equals(time)) {
      last = Map.entry(time, time.toString());
      lastTime = last;
    }
    return last.getValue();
  }
}
