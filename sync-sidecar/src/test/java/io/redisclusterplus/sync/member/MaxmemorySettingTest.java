package io.redisclusterplus.sync.member;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MaxmemorySettingTest {
    private static final long MIB = 1 << 20;

    @AutoClose
    private final RedisServer server = RedisServer.start("--maxmemory-policy", "allkeys-lru");

    @AutoClose
    private final Redis redis = new Redis(Address.parse(server.address()), Login.NONE);

    private MaxmemorySetting setting;

    @BeforeEach
    void holdTwentyMebibytes(@TempDir Path folder) throws IOException {
        setting = new MaxmemorySetting(redis, new MemberStateStore(StateFile.at(folder.resolve("state"))));
        assertThat(keep(new Assignment.Maxmemory(40 * MIB, 40 * MIB, "first", true)))
                .isEqualTo(40 * MIB);
        redis.command("DEBUG", "POPULATE", "20000", "key", "1000");
    }

    private long keep(Assignment.Maxmemory order) throws IOException {
        setting.keep(redis.info(), order);
        return server.count("maxmemory");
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
        redis.set("maxmemory-policy", "noeviction");
        keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "second", true));
        assertThat(setting.refusal()).isPresent();
        keep(new Assignment.Maxmemory(40 * MIB, 40 * MIB, "first", true));
        assertThat(setting.refusal()).isEmpty();
    }

    @Test
    void oneThatWouldRefuseEveryWriteWaitsUnlessTheContainerCallsForIt() throws IOException {
        redis.set("maxmemory-policy", "noeviction");
        assertThat(keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "second", true)))
                .isEqualTo(40 * MIB);
        assertThat(setting.refusal().orElseThrow()).contains("every write would be refused");
        assertThat(keep(new Assignment.Maxmemory(10 * MIB, 10 * MIB, "a smaller container", false)))
                .isEqualTo(10 * MIB);
        assertThat(setting.refusal()).isEmpty();
    }
}
