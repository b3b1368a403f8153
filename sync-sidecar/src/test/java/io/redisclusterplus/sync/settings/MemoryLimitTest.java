package io.redisclusterplus.sync.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.sync.replica.MemberStateStore;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MemoryLimitTest {
    private static final long MIB = 1 << 20;

    @AutoClose
    private final RedisServer server = RedisServer.start("--maxmemory-policy", "allkeys-lru");

    @AutoClose
    private final Redis redis = new Redis(Address.parse(server.address()), Login.NONE);

    private String policy = "allkeys-lru";
    private Upkeep upkeep;

    @BeforeEach
    void holdTwentyMebibytes(@TempDir Path folder) throws IOException {
        upkeep = new Upkeep(
                MonotonicClock.SYSTEM,
                redis,
                new MemberStateStore(StateFile.at(folder.resolve("state"))),
                new Bookkeeping(MonotonicClock.SYSTEM, any -> true),
                new GroupToken("group", Files.writeString(folder.resolve("token"), "token"), null));
        assertThat(keep(new Assignment.Maxmemory(40 * MIB, 40 * MIB, "first", true)))
                .isEqualTo(40 * MIB);
        redis.command("DEBUG", "POPULATE", "20000", "key", "1000");
    }

    private long keep(Assignment.Maxmemory order) throws IOException {
        Assignment.Tuning tuning = new Assignment.Tuning(
                TransportPolicy.AUTO, 2, List.of(), Map.of("maxmemory-policy", policy), null, order);
        upkeep.keep(Assignment.to("pod", 1, tuning).build(), redis.info(), true, false);
        return server.count("maxmemory");
    }

    private Optional<String> refusal() {
        return Optional.ofNullable(upkeep.refusals().get("spec.config.maxmemory"));
    }

    @Test
    void aLowerValueThatComesWithNoevictionEvictsNothingByTheEarlierPolicy() throws IOException {
        policy = "noeviction";
        assertThat(keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "second", true)))
                .isEqualTo(40 * MIB);
        assertThat(keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "a smaller container", false)))
                .isEqualTo(10 * MIB);
        assertThat(server.count("evicted_keys")).isZero();
    }

    @ParameterizedTest
    @CsvSource({"10, 10", "40, 10"})
    void roomIsGivenBackOnlyAsFarAsItIsFree(long own, long peers) throws IOException {
        Assignment.Maxmemory lower = new Assignment.Maxmemory(own * MIB, peers * MIB, "first", true);
        assertThat(keep(lower)).isBetween(server.count("used_memory"), 25 * MIB);
        assertThat(server.count("evicted_keys")).isZero();
        redis.command("FLUSHALL", "SYNC");
        assertThat(keep(lower)).isEqualTo(10 * MIB);
    }

    @Test
    void aLowerValueInTheSpecEvicts() throws IOException {
        assertThat(keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "second", true)))
                .isEqualTo(10 * MIB);
        Eventually.holds("evictions", () -> server.count("evicted_keys") > 0);
    }

    @Test
    void aValueThatWasRefusedAndThenTakenOutIsForgotten() throws IOException {
        policy = "noeviction";
        keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "second", true));
        assertThat(refusal()).isPresent();
        keep(new Assignment.Maxmemory(40 * MIB, 40 * MIB, "first", true));
        assertThat(refusal()).isEmpty();
    }

    @Test
    void oneThatWouldRefuseEveryWriteWaitsUnlessTheContainerCallsForIt() throws IOException {
        policy = "noeviction";
        assertThat(keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "second", true)))
                .isEqualTo(40 * MIB);
        assertThat(refusal().orElseThrow()).contains("every write would be refused");
        assertThat(keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "a smaller container", false)))
                .isEqualTo(10 * MIB);
        assertThat(refusal()).isEmpty();
    }
}
