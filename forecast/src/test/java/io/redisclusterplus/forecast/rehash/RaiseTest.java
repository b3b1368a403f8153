package io.redisclusterplus.forecast.rehash;

import static io.redisclusterplus.forecast.Samples.EMPTY;
import static io.redisclusterplus.forecast.Samples.FORCED;
import static io.redisclusterplus.forecast.Samples.LIMIT;
import static io.redisclusterplus.forecast.Samples.S;
import static io.redisclusterplus.forecast.Samples.full;
import static io.redisclusterplus.forecast.Samples.sample;
import static io.redisclusterplus.forecast.Samples.table;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Database;
import io.redisclusterplus.wire.KeyspaceSample.Table;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class RaiseTest {
    private static final long ROOMY = 1000 * S;
    private static final Raise RAISED = new Raise(LIMIT, LIMIT + 17 * S, 8 * S);

    private static Optional<Raise> next(Raise current, KeyspaceSample sample, boolean due, long ceiling) {
        List<Outlook> outlooks = Doubling.all(sample, (measure, entries) -> 0).stream()
                .map(it -> new Outlook(it, null, null, null, due && it.fate() == Doubling.Fate.HARMFUL, List.of()))
                .toList();
        return Raise.next(current, sample, outlooks, ceiling, 0);
    }

    private static KeyspaceSample raised(long used, Table keys) {
        return sample(used, RAISED.to(), new Database(0, keys, EMPTY));
    }

    @Test
    void theLimitRisesInOneStepOnceTheTableIsFullAndNotBefore() {
        assertThat(next(null, full(S - 1), true, ROOMY)).isEmpty();
        assertThat(next(null, full(S), true, ROOMY)).contains(RAISED);
    }

    @Test
    void withNoForecastItWaitsForTheLastChance() {
        assertThat(next(null, full(S + S / 4), false, ROOMY)).isEmpty();
        assertThat(next(null, full(FORCED - 1000), false, ROOMY)).contains(RAISED);
    }

    @Test
    void bothTablesOfExpiringKeysGetTheirRoom() {
        KeyspaceSample sample = sample(LIMIT, LIMIT, new Database(0, table(S, S), table(S, S)));

        assertThat(next(null, sample, true, ROOMY).orElseThrow().to()).isEqualTo(LIMIT + 34 * S);
    }

    @Test
    void aStepThatDoesNotFitIsNotMadeInPart() {
        assertThat(next(null, full(S), true, RAISED.to() - 1)).isEmpty();
    }

    @Test
    void aForkDoesNotDriveTheLimitUp() {
        KeyspaceSample eaten = raised(RAISED.to(), table(FORCED - 1000, S));
        KeyspaceSample forking =
                new KeyspaceSample(1, "", true, RAISED.to(), 0, RAISED.to(), true, true, eaten.databases(), null);

        assertThat(next(RAISED, forking, true, ROOMY)).contains(RAISED);
        assertThat(next(RAISED, eaten, true, ROOMY).orElseThrow().to()).isEqualTo(LIMIT + 34 * S);
    }

    @Test
    void itHoldsUntilTheOldBucketsAreFreed() {
        Table resizing = new Table(S, 16 * S, true, table(S, 2 * S).growth());

        assertThat(next(RAISED, raised(LIMIT, table(S, S)), true, ROOMY)).contains(RAISED);
        assertThat(next(RAISED, raised(LIMIT, resizing), false, ROOMY)).contains(RAISED);
    }

    @Test
    void itGivesBackWhatIsNotInUseAndKeepsTheDatasRoom() {
        Table grown = table(S, 2 * S);

        assertThat(next(RAISED, raised(LIMIT, grown), false, ROOMY)
                        .orElseThrow()
                        .to())
                .isEqualTo(LIMIT + 8 * S);
        assertThat(next(RAISED, raised(LIMIT + 12 * S, grown), false, ROOMY)
                        .orElseThrow()
                        .to())
                .isBetween(LIMIT + 12 * S, LIMIT + 13 * S);
        assertThat(next(RAISED, raised(RAISED.to(), grown), false, ROOMY)).contains(RAISED);
        assertThat(next(RAISED, raised(LIMIT / 2, grown), false, ROOMY)).isEmpty();
    }
}
