package io.didstream.verifier.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SightingsTest {
  private final Sightings sightings = new Sightings();

  private long repeatsAmong(String prefix, int names) {
    return IntStream.range(0, names).filter(i -> sightings.isRepeat(prefix + i)).count();
  }

  @Test
  void shouldTakeHardlyAnyNewNameForARepeat() {
    assertThat(repeatsAmong("did:key:z", 100_000)).isLessThan(100);
  }

  @Test
  void shouldKnowANameThatComesBackDuringAFloodOfNewOnes() {
    repeatsAmong("first flood ", 100_000);
    repeatsAmong("regular ", 1000);
    repeatsAmong("second flood ", 2000);
    assertThat(repeatsAmong("regular ", 1000)).isGreaterThan(700);
  }

  @Test
  void shouldStarveNoneOfManyNamesThatTakeTurns() {
    boolean[] repeated = new boolean[8192];
    for (int i = 0; i < 100 * repeated.length; i++) {
      repeated[i % repeated.length] |= sightings.isRepeat("regular " + i % repeated.length);
    }
    assertThat(repeated).containsOnly(true);
  }
}
