package io.didstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.didstream.model.did.Did;
import io.didstream.model.did.ResolutionKey;
import io.didstream.model.text.Json;
import io.didstream.signer.SigningKey;
import io.didstream.signer.StatusList;
import io.didstream.signer.TokenSigner;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.ResolutionRecord;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Distinct credentials of about 700 bytes, and the documents of their issuers. */
final class Corpus {
  private final List<QuickKey> keys;
  private final IntFunction<String> dids;

  Corpus(String name, String algorithm, int issuers) {
    this(i -> "did:web:" + name + i + ".example", algorithm, issuers);
  }

  Corpus(IntFunction<String> dids, String algorithm, int issuers) {
    this.dids = dids;
    keys =
        IntStream.range(0, issuers).parallel().mapToObj(i -> QuickKey.generate(algorithm)).toList();
  }

  /** A hundred, whose DIDs differ from those of the other algorithms. */
  static Corpus ofBusyIssuers(String algorithm) {
    return new Corpus(algorithm.toLowerCase(Locale.ROOT) + "-", algorithm, 100);
  }

  int issuers() {
    return keys.size();
  }

  SigningKey key(int number) {
    return keys.get(number % keys.size()).key();
  }

  Did did(int number) {
    return requireNonNull(Did.parse(dids.apply(number % keys.size())));
  }

  byte[] document(int number) {
    return key(number).document(did(number)).getBytes(UTF_8);
  }

  /**
   * The claims of a credential, with more members for its {@code vc}, each with a comma after it.
   */
  String claims(int number, String more) {
    return "{\"iss\":\""
        + did(number)
        + "\",\"sub\":\"did:example:member"
        + number
        + "\",\"jti\":\"urn:uuid:"
        + new UUID(number * 0x9e3779b97f4a7c15L, number)
        + "\",\"nbf\":1748736000,\"exp\":4102444800,\"vc\":{"
        + more
        + "\"@context\":[\"https://www.w3.org/2018/credentials/v1\"],\"type\":[\"VerifiableCredential\",\"MembershipCredential\"],\"credentialSubject\":{\"name\":\"Member"
        + " "
        + number
        + "\",\"level\":\"gold\",\"since\":\"2025-06-01\",\"chapter\":\"North Harbour Rowing"
        + " Section\"}}}";
  }

  byte[] credential(int number) {
    return keys.get(number % keys.size())
        .jwt(did(number) + "#key-1", claims(number, ""))
        .getBytes(UTF_8);
  }

  byte[] credential(int number, long exp) {
    return keys.get(number % keys.size())
        .jwt(did(number) + "#key-1", claims(number, "").replace("4102444800", Long.toString(exp)))
        .getBytes(UTF_8);
  }

  TokenSigner signer(int number) {
    return new TokenSigner(key(number), did(number) + "#key-1");
  }

  String listUrl(int number) {
    return "https://lists.example/" + number % keys.size();
  }

  byte[] list(int number, int size, IntStream revoked) {
    StatusList list = new StatusList(listUrl(number), StatusList.Kind.REVOCATION, size);
    revoked.forEach(index -> list.set(index, true));
    return signer(number).statusList(list, Json.object()).getBytes(UTF_8);
  }

  /**
   * A credential whose index in its issuer's list is its number; {@code member} names the entry.
   */
  byte[] revocable(int number, String member) {
    String entry =
        "\""
            + member
            + "\":{\"type\":\"BitstringStatusListEntry\",\"statusPurpose\":\"revocation\",\"statusListIndex\":\""
            + number
            + "\",\"statusListCredential\":\""
            + listUrl(number)
            + "\"},";
    return key(number).jwt(did(number) + "#key-1", claims(number, entry)).getBytes(UTF_8);
  }

  List<byte[]> credentials(int from, int count) {
    return IntStream.range(from, from + count).parallel().mapToObj(this::credential).toList();
  }

  Knowledge knowledge() {
    Map<ResolutionKey, ResolutionRecord> records = new HashMap<>();
    for (int i = 0; i < issuers(); i++) {
      records.put(new ResolutionKey(did(i), null), ResolutionRecord.of(document(i)));
    }
    return records::get;
  }
}
