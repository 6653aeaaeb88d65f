package io.didstream.topology;

import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.topology.PipelineView.NamePage;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class NameIndexTest {
  private static final String A = "did:web:a.example";
  private static final String B = "did:web:Bank.example";
  private static final String URL = "https://bank.example";

  private final Drive drive = new Drive(PipelineSettings.defaults());
  private final NameIndex index =
      new NameIndex(drive.driver.getKeyValueStore(DidstreamTopology.RESOLUTIONS_STORE));

  @AfterEach
  void close() {
    drive.close();
  }

  private void feed(String... keys) {
    List.of(keys).forEach(key -> drive.feed(key, "{}"));
  }

  private List<String> found(String search) {
    return index.page(search, "", 10).names();
  }

  @Test
  void shouldListEachNameOnceInOrderAPageAtATime() {
    feed(URL, A, "fetched:" + A, "fetched:" + B);
    assertThat(index.page("", "", 2)).isEqualTo(new NamePage(List.of(B, A), A));
    assertThat(index.page("", A, 2)).isEqualTo(new NamePage(List.of(URL), null));
    assertThat(index.page("", "", 3).next()).isNull();
  }

  @Test
  void shouldSearchByPrefixOrByAnyPart() {
    feed(A, B, URL);
    assertThat(found("did:web:a")).containsExactly(A);
    assertThat(found("https://")).containsExactly(URL);
    assertThat(found("bANK")).containsExactly(B, URL);
    assertThat(index.page("did:", URL, 10)).isEqualTo(new NamePage(List.of(), null));
  }

  @Test
  void shouldListANameUntilItsLastEntryIsDeleted() {
    feed(A, "fetched:" + A, B, "fetched:" + B, "fetched:" + URL);
    drive.feed("fetched:" + A, null);
    drive.feed(B, null);
    drive.feed("fetched:" + URL, null);
    assertThat(found("")).containsExactly(A);
  }

  @Test
  void shouldBeCompleteInAStoreThatThisVersionBegan() {
    assertThat(index.isComplete()).isTrue();
    feed(A, B);
    assertThat(index.isComplete()).isTrue();
  }

  @Test
  void shouldBeIncompleteInAStoreThatHadEntriesBefore() {
    new EntryStore(index.store(), EntryStore.newCache())
        .put(EntryId.ofResolution(A), false, new byte[1], new byte[0], 1);
    feed(B);
    assertThat(index.isComplete()).isFalse();
    assertThat(found("")).containsExactly(B);
  }

  @Test
  void shouldListOnlyDocuments() {
    feed("nonsense", "fetched:" + A + "?versionId=", A + "a".repeat(NameIndex.MAX_NAME_LENGTH));
    drive.feedList(URL, "list");
    assertThat(found("")).isEmpty();
  }

  @Test
  void shouldReadABoundedNumberOfNamesAndSayWhereToGoOn() {
    IntStream.range(0, NameIndex.MAX_SCANNED).forEach(i -> index.update("did:a:" + i, true));
    feed(B);

    NamePage first = index.page("bank", "", 10);
    assertThat(first).isEqualTo(new NamePage(List.of(), "did:a:9999"));
    assertThat(index.page("bank", first.next(), 10)).isEqualTo(new NamePage(List.of(B), null));
    assertThat(found("did:web:")).containsExactly(B);
  }
}
