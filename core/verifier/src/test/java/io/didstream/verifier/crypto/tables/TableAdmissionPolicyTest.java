package io.didstream.verifier.crypto.tables;

import static io.didstream.verifier.crypto.tables.TableAdmissionPolicy.PERIOD;
import static org.assertj.core.api.Assertions.assertThat;

import io.didstream.verifier.keys.KeyType;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who gets a table and who loses one, by counts. The tables here do no arithmetic. */
class TableAdmissionPolicyTest {
  private static final int AFTER = 100;
  private static final int ROOM = 20;
  private static final long TABLE = 200 << 10;
  private static final byte[] NOTHING = {};
  private static final Scheme FREE =
      new Scheme() {
        @Override
        public long baseBytes() {
          return TABLE;
        }

        @Override
        public long keyBytes() {
          return TABLE;
        }

        @Override
        public Table build(byte[] key) {
          return (input, signature) -> Answer.VALID;
        }
      };

  private Tables tables = tables(AFTER);
  private int named;

  private static Tables tables(int after) {
    return new Tables((ROOM + 1) * TABLE, after, type -> FREE);
  }

  private Tables.Key key(int name) {
    return tables.key(KeyType.P256, ByteBuffer.allocate(4).putInt(name).array());
  }

  private List<Tables.Key> newKeys(int count) {
    return Stream.generate(() -> key(named++)).limit(count).toList();
  }

  private static boolean usesTable(Tables.Key key) {
    return key.check(NOTHING, NOTHING) == Answer.VALID;
  }

  /** The keys take turns. Gives the checks that were left to the library. */
  private static int use(List<Tables.Key> keys, int checks) {
    int missed = 0;
    for (int i = 0; i < checks; i++) {
      missed += usesTable(keys.get(i % keys.size())) ? 0 : 1;
    }
    return missed;
  }

  @Test
  void shouldBuildATableAtTheHundredthUseAndNoSooner() {
    List<Tables.Key> key = newKeys(1);
    assertThat(use(key, AFTER - 1)).isEqualTo(AFTER - 1);
    assertThat(tables.counts().built()).isZero();
    assertThat(use(key, 1000)).isZero();
    assertThat(tables.counts().built()).isOne();
  }

  @Test
  void shouldTouchNoCurveBeforeAKeyHasEarnedATable() {
    tables =
        new Tables(
            48 << 20,
            AFTER,
            type -> {
              throw new AssertionError();
            });
    assertThat(use(newKeys(10), 10 * (AFTER - 1))).isEqualTo(10 * (AFTER - 1));
  }

  @Test
  void shouldCountAKeyAsOneHoweverOftenItIsPrepared() {
    for (int i = 1; i < 2 * AFTER; i++) {
      assertThat(usesTable(key(-1))).isEqualTo(i >= AFTER);
    }
    newKeys(20_000);
    assertThat(usesTable(key(-1))).isTrue();
    assertThat(tables.counts().built()).isOne();
  }

  @Test
  void shouldShareOneTableBetweenPreparationsThatLostTrackOfEachOther() {
    List<Tables.Key> early = newKeys(20_000);
    early.forEach(key -> use(List.of(key), 2));
    List<Tables.Key> late = IntStream.range(0, ROOM).mapToObj(i -> key(i * 1000 + 999)).toList();
    use(late, ROOM * AFTER);
    List<Tables.Key> twins =
        IntStream.range(0, ROOM).mapToObj(i -> early.get(i * 1000 + 999)).toList();
    assertThat(use(twins, ROOM * AFTER)).as("the cache evicted some").isPositive();
    assertThat(use(twins, ROOM)).isZero();
    assertThat(tables.counts().built()).isEqualTo(ROOM);
  }

  @Test
  void shouldGiveATableToAKeyThatIsPreparedAnewAmongManyThatAreSeenOnce() {
    for (int i = 0; i < 2 * AFTER; i++) {
      use(newKeys(500), 500);
      usesTable(key(-1));
    }
    assertThat(usesTable(key(-1))).isTrue();
    assertThat(tables.counts().built()).isOne();
  }

  @Test
  void shouldTellTheSameBytesOnTwoCurvesApart() {
    use(List.of(tables.key(KeyType.P256, NOTHING)), AFTER);
    assertThat(usesTable(tables.key(KeyType.SECP256K1, NOTHING))).isFalse();
  }

  @Test
  void shouldHoldNoMoreThanFitsAndNotChurnAmongEquals() {
    use(newKeys(2 * ROOM), 5 * PERIOD);
    assertThat(tables.counts().held()).isEqualTo(ROOM);
    assertThat(tables.counts().built()).isEqualTo(ROOM);
  }

  @Test
  void shouldHoldAHundredAndFiftyKeysOfAnyCurveByDefault() {
    assertThat(List.of(Eddsa.ED25519, Ecdsa.P256, Ecdsa.SECP256K1))
        .allSatisfy(
            scheme ->
                assertThat(scheme.baseBytes() + 150 * scheme.keyBytes()).isLessThan(48 << 20));
  }

  /** The attacker sends nine tenths of the traffic. */
  @ParameterizedTest
  @ValueSource(ints = {10, AFTER, 3 * AFTER, 50_000, PERIOD})
  void shouldLetNoAttackerWhoCyclesThroughKeysPushOutHotOnes(int usesOfEach) {
    List<Tables.Key> hot = newKeys(ROOM);
    use(hot, ROOM * AFTER);
    List<Tables.Key> attacker = List.of();
    int missed = 0;
    for (int i = 0; i < 5 * PERIOD; i++) {
      attacker = i % usesOfEach == 0 ? newKeys(1) : attacker;
      use(attacker, 1);
      missed += i % (9 * ROOM) == 0 ? use(hot, ROOM) : 0;
    }
    assertThat(missed).isZero();
    assertThat(tables.counts().built()).isEqualTo(ROOM);
  }

  @ParameterizedTest
  @ValueSource(ints = {AFTER, AFTER + Tables.COST / 2})
  void shouldSpendNoMoreOnAnAttackerThanTablesSave(int usesOfEach) {
    for (int i = 0; i < 10 * PERIOD / usesOfEach; i++) {
      use(newKeys(1), usesOfEach);
    }
    Tables.Counts counts = tables.counts();
    assertThat((counts.built() - (ROOM + 1)) * Tables.COST).isLessThanOrEqualTo(counts.withTable());
    assertThat(counts.held()).as("memory was free for more").isLessThan(ROOM);
  }

  @Test
  void shouldLendOneTableAPeriodAtMostToKeysThatLookSteadyAndThenGo() {
    int periods = 12;
    List<List<Tables.Key>> generations =
        Stream.generate(() -> newKeys(ROOM)).limit(periods + 2).toList();
    for (int period = 0; period < periods; period++) {
      for (List<Tables.Key> keys : generations.subList(period, period + 3)) {
        use(keys, ROOM * AFTER);
      }
      // Checks of keys that are seen too seldom to apply pass the time.
      for (int i = 0; i < PERIOD / 64; i++) {
        use(newKeys(1), 64);
      }
    }
    Tables.Counts counts = tables.counts();
    assertThat(counts.built())
        .isBetween(ROOM + 2L, ROOM + 1 + periods + counts.withTable() / Tables.COST);
  }

  @Test
  void shouldGiveTheMemoryOfIdleKeysToNewlyHotOnes() {
    use(newKeys(ROOM), ROOM * 1000);
    List<Tables.Key> fresh = newKeys(ROOM);
    use(fresh, 2 * PERIOD + ROOM * AFTER);
    assertThat(use(fresh, ROOM)).isZero();
    assertThat(tables.counts().held()).isEqualTo(ROOM);
  }

  @Test
  void shouldServeNewlyHotKeysWhileAnAttackerTakesAllMemoryAndCredit() {
    List<Tables.Key> hot = newKeys(ROOM);
    for (int i = 0; i < 8 * PERIOD / AFTER; i++) {
      use(newKeys(1), AFTER);
      use(hot, i < PERIOD / AFTER ? 0 : ROOM);
    }
    assertThat(use(hot, ROOM)).isZero();
  }

  @Test
  void shouldLetAFarHotterKeyTakeThePlaceOfOneThatTicksOver() {
    List<Tables.Key> squatters = newKeys(ROOM);
    use(squatters, ROOM * AFTER);
    List<Tables.Key> hot = newKeys(1);
    for (int i = 0; i < 3 * PERIOD / 1000; i++) {
      use(hot, 1000);
      use(squatters, ROOM);
    }
    assertThat(use(hot, 1)).isZero();
    assertThat(use(squatters, ROOM)).isOne();
  }

  @Test
  void shouldForceTablesOnFromTheFirstUseAsFarAsMemoryGoes() {
    tables = tables(1);
    assertThat(use(newKeys(ROOM + 3), ROOM + 3)).isEqualTo(3);
    // The period runs out with nothing saved, so there is no credit for a second filling.
    use(newKeys(1), PERIOD - ROOM - 3);
    assertThat(use(newKeys(ROOM + 3), ROOM + 3)).isEqualTo(3);
  }

  @Test
  void shouldBuildEachTableOnceAndLoseNoCountAmongThreads() throws InterruptedException {
    List<Tables.Key> keys = newKeys(ROOM);
    List<Thread> threads =
        Stream.generate(() -> new Thread(() -> use(keys, 100_000))).limit(4).toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    Tables.Counts counts = tables.counts();
    assertThat(counts.built()).isEqualTo(ROOM);
    assertThat(counts.withTable() + counts.withLibrary()).isEqualTo(400_000);
    assertThat(use(keys, ROOM)).isZero();
  }
}
