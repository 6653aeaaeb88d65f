package io.didstream.app.commands;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.app.console.CommandException;
import io.didstream.model.text.Json;
import io.didstream.signer.StatusList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The arguments of {@code sign} that concern status lists. */
final class StatusOptions {
  @Option(
      names = "--status-list",
      paramLabel = "URL",
      description =
          "Where the status list is served: a new list's own, or the one that a token points to.")
  private @Nullable String url;

  @Option(
      names = "--status-index",
      paramLabel = "N",
      description = "The token's index in that list.")
  private @Nullable Integer index;

  @Option(
      names = "--status-kind",
      paramLabel = "KIND",
      description =
          "revocation or suspension, for credentials; token, for JWTs and SD-JWTs. Default:"
              + " revocation")
  private String kind = "revocation";

  @Option(
      names = "--set",
      split = ",",
      paramLabel = "N",
      description = "In a status-list, the bits to set.")
  private List<Integer> set = List.of();

  @Option(
      names = "--clear",
      split = ",",
      paramLabel = "N",
      description = "The bits to clear, which ends a suspension.")
  private List<Integer> cleared = List.of();

  boolean isGiven() {
    return url != null;
  }

  /** Refuses status flags that would be ignored, since the token could then not be revoked. */
  void requireUsableWith(String signing) {
    boolean isList = signing.equals("status-list");
    boolean points = List.of("jwt", "sd-jwt", "credential").contains(signing);
    if ((!isList && !(set.isEmpty() && cleared.isEmpty()))
        || (index != null && !points)
        || (!isList && (url == null) != (index == null))) {
      throw CommandException.usage(
          "A jwt, sd-jwt or credential takes --status-list with --status-index; only a status-list"
              + " takes --set and --clear");
    }
  }

  private StatusList.Kind kind() {
    return Arrays.stream(StatusList.Kind.values())
        .filter(known -> known.name().equalsIgnoreCase(kind))
        .findAny()
        .orElseThrow(
            () -> CommandException.usage("--status-kind is revocation, suspension or token"));
  }

  ObjectNode addedToClaims(ObjectNode claims) {
    return url == null || index == null ? claims : withEntry(claims, StatusList.Kind.TOKEN);
  }

  ObjectNode addedToCredential(ObjectNode given) {
    if (url == null || index == null) {
      return given;
    }
    ObjectNode credential =
        given.has("credentialSubject") ? given : Json.object().set("credentialSubject", given);
    return withEntry(credential, kind());
  }

  /** Adds a status entry. Existing entries are kept, so that their lists can still revoke. */
  private ObjectNode withEntry(ObjectNode json, StatusList.Kind kind) {
    JsonNode entry = new StatusList(requireNonNull(url), kind, 0).entry(requireNonNull(index));
    String member = kind == StatusList.Kind.TOKEN ? "status" : "credentialStatus";
    if (!json.hasNonNull(member)) {
      return json.set(member, entry);
    }
    if (kind == StatusList.Kind.TOKEN) {
      throw CommandException.usage(
          "The claims have a status already, which --status-list would replace");
    }
    return json.set(member, json.arrayNode().addAll(Json.list(json, member)).add(entry));
  }

  /** A new list, or the given one, with its bits changed. */
  StatusList list(@Nullable String signed) {
    if ((signed == null) == (url == null)) {
      throw CommandException.usage(
          "Give either --status-list URL, for a new list, or the file of the list to change");
    }
    StatusList list =
        signed != null ? StatusList.parse(signed) : new StatusList(requireNonNull(url), kind(), 0);
    set.forEach(bit -> list.set(bit, true));
    cleared.forEach(bit -> list.set(bit, false));
    return list;
  }
}
