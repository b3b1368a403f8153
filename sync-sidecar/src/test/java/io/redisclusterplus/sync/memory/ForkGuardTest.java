package io.redisclusterplus.sync.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ForkGuardTest implements Container {
    private static final long MIB = 1 << 20;

    private volatile Usage usage = new Usage(128 * MIB, 100 * MIB);
    private volatile boolean forking;
    private long writes;

    @AutoClose
    private final ForkGuard guard = new ForkGuard(this, 0);

    @Override
    public Optional<Usage> look() {
        return Optional.of(usage);
    }

    @Override
    public boolean silent() {
        return false;
    }

    @Override
    public boolean stopForks() {
        boolean was = forking;
        forking = false;
        return was;
    }

    private void turn(long moreWrites) {
        writes += moreWrites;
        guard.observe(Info.parse("used_memory_rss:%d\nrdb_changes_since_last_save:%d\nrdb_bgsave_in_progress:%d"
                .formatted(100 * MIB, writes, forking ? 1 : 0)));
    }

    private void turnUntil(long writesEachTurn, Callable<Boolean> condition) {
        Eventually.holds("the guard", () -> {
            turn(writesEachTurn);
            return condition.call();
        });
    }

    @Test
    void aForkWaitsForFewerWritesOrALimitThatItNames() throws IOException {
        turn(0);
        guard.admit();
        turnUntil(100_000, () -> guard.limitForFork() > 0);
        assertThatThrownBy(guard::admit).hasMessageContaining("a memory limit of up to 256 MiB, and has 128 MiB");
        usage = new Usage(256 * MIB, 100 * MIB);
        guard.admit();
        usage = new Usage(128 * MIB, 100 * MIB);
        assertThatThrownBy(guard::admit).isInstanceOf(IOException.class);
        turnUntil(0, () -> guard.limitForFork() == 0);
    }

    @Test
    void aForkThatRedisBeganIsEndedBeforeTheLimit() {
        forking = true;
        turnUntil(10, () -> guard.limit() > 0);
        assertThat(forking).isTrue();
        usage = new Usage(128 * MIB, 125 * MIB);
        turnUntil(10, () -> guard.problem().isPresent());
        assertThat(forking).isFalse();
        assertThat(guard.problem().orElseThrow()).contains("256 MiB");
        usage = new Usage(256 * MIB, 100 * MIB);
        turnUntil(10, () -> guard.problem().isEmpty() && guard.limitForFork() == 0);
    }

    @Test
    void whereTheContainerCannotBeSeenItGoesByRedisAndTheLimitAtTheStart(@TempDir Path empty) {
        try (ForkGuard blind = new ForkGuard(new CgroupReader(empty), 128 * MIB)) {
            blind.observe(Info.parse("used_memory_rss:" + 126 * MIB));
            assertThatThrownBy(blind::admit).hasMessageContaining("has 128 MiB");
        }
    }
}
