package io.redisclusterplus.operator.guard;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.operator.status.GroupEvent;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Database;
import io.redisclusterplus.wire.KeyspaceSample.Growth;
import io.redisclusterplus.wire.KeyspaceSample.Table;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

/** A master with 2^20 buckets and a maxmemory of 180 MiB, sampled once a second. */
class GuardTest {
    private static final long MIB = 1 << 20;
    private static final String CONFIGURED = "180mb";

    private final Guard guard = new Guard(OptionalInt.empty(), new History(), Runnable::run);
    private final List<String> events = new ArrayList<>();
    private Instant now = Instant.parse("2026-01-05T00:00:00Z");
    private Instant savedAt = Instant.EPOCH;
    private RehashStatus saved;
    private int writes;
    private boolean auto;
    private String configured = CONFIGURED;
    private long keys = MIB + 1;
    private long buckets = MIB;
    private long used = 180 * MIB;
    private long maxmemory = 180 * MIB;
    private long replicaResident = 190 * MIB;

    private KeyspaceSample sample(boolean master, long resident) {
        Growth growth = new Growth(buckets, 16 * buckets, (long) (1.618 * buckets) + 1, 16 * buckets, false);
        Database database = new Database(0, new Table(keys, 8 * buckets, false, growth), new Table(0, 0, false, null));
        return new KeyspaceSample(
                now.getEpochSecond(),
                "Redis 7.0.15",
                master,
                used,
                resident,
                maxmemory,
                true,
                false,
                List.of(database),
                null);
    }

    private void pass(int seconds, long keysEachSecond) {
        for (int i = 0; i < seconds; i++) {
            now = now.plusSeconds(1);
            keys += keysEachSecond;
            Map<String, String> settings =
                    Map.of("maxmemory", saved == null || raise() == null ? configured : "" + raise().to());
            GuardedMember master = new GuardedMember("g-0", true, 256 * MIB, configured, settings, sample(true, used));
            GuardedMember replica =
                    new GuardedMember("g-1", false, 256 * MIB, configured, settings, sample(false, replicaResident));
            guard.record(master, now);
            guard.evaluate(auto ? GuardMode.AUTO : GuardMode.WARN, master, List.of(master, replica), saved, now)
                    .map(next -> new Changes(saved, next))
                    .filter(changes -> changes.worthSaving(savedAt, now))
                    .ifPresent(changes -> {
                        changes.notices().stream().map(GroupEvent::reason).forEach(events::add);
                        saved = changes.after();
                        savedAt = now;
                        writes++;
                    });
        }
    }

    private RehashStatus.Raise raise() {
        return saved.raiseOf(OptionalInt.empty()).orElse(null);
    }

    private void raiseAndDouble() {
        auto = true;
        pass(4, 20_000);
        assertThat(raise()).isEqualTo(new RehashStatus.Raise(null, CONFIGURED, 180 * MIB, 197 * MIB, 8 * MIB));
        maxmemory = 197 * MIB;
        buckets *= 2;
        used = 188 * MIB;
    }

    @Test
    void warnNamesTheDoublingAndTheActionOnce() {
        pass(20, 10_000);

        assertThat(saved.atRisk()).isTrue();
        assertThat(raise()).isNull();
        assertThat(saved.message())
                .contains("database 0 of g-0", "1,696,596 keys", "16.0 MiB", "evicted in bulk", "to 197mb in one step");
        assertThat(events).containsExactly("RehashRisk");
    }

    @Test
    void autoRaisesOnceAndGivesBackWhatTheOldTableTook() {
        raiseAndDouble();

        pass(30, 0);

        assertThat(saved.reason()).isEqualTo("Raised");
        assertThat(raise().to()).isBetween(188 * MIB, 192 * MIB);
        assertThat(events)
                .startsWith("MaxmemoryRaised")
                .endsWith("MaxmemoryGivenBack")
                .doesNotContain("RehashRisk");
    }

    @Test
    void samplesFromBeforeARaiseTookEffectCauseNoSecond() {
        auto = true;
        pass(4, 20_000);
        RehashStatus.Raise first = raise();

        // The table was read just before it grew, and the memory just after.
        maxmemory = used = first.to();
        pass(2, 20_000);
        buckets *= 2;
        pass(10, 20_000);

        assertThat(raise()).isEqualTo(first);
    }

    @Test
    void theFullestMemberDecidesAndTheShortfallIsNamed() {
        auto = true;
        replicaResident = 230 * MIB;

        pass(10, 20_000);

        assertThat(raise()).isNull();
        assertThat(saved.reason()).isEqualTo("NoHeadroom");
        assertThat(saved.message()).contains("g-1's container", "18.4 MiB more", "at least 275Mi");
        assertThat(GuardMetrics.of(saved)).containsEntry("risk", 1);
        assertThat(GuardMetrics.of(saved).get("missing_bytes").longValue()).isBetween(18L * MIB, 19L * MIB);
    }

    @Test
    void theGravestShardIsReportedAndAnEqualDoesNotTakeItsPlace() {
        RehashStatus first = ofShard(0, "DoublingFits");
        RehashStatus second = ofShard(1, "DoublingFits");
        RehashStatus grave = ofShard(2, "WillRaise");

        assertThat(Overall.of(List.of(first, second), List.of(), second)).isEqualTo(second);
        assertThat(Overall.of(List.of(first, second), List.of(), first)).isEqualTo(first);
        assertThat(Overall.of(List.of(first, grave, second), List.of(), first)).isEqualTo(grave);
    }

    private static RehashStatus ofShard(int shard, String reason) {
        return new RehashStatus(
                false,
                reason,
                "",
                new RehashStatus.Doubling("g-s" + shard + "-0", "", 0, "keys", 1, 4, 64, null, null, null, null, null),
                List.of());
    }

    @Test
    void aNewMaxmemoryInTheSpecEndsTheRaise() {
        raiseAndDouble();
        configured = "220mb";
        maxmemory = 220 * MIB;

        pass(5, 0);

        assertThat(raise()).isNull();
    }

    @Test
    void anIdleGroupSettlesAndIsWrittenNoMore() {
        pass(120, 0);
        int before = writes;

        pass(3600, 0);

        assertThat(saved.reason()).isEqualTo("MemoryFillsFirst");
        assertThat(writes).isEqualTo(before).isLessThan(3);
    }

    @Test
    void aRaiseReachesOnlyItsShardsPodsWithTheSettingThatItWasMadeOver() {
        String yaml = """
                spec: {rehashGuard: {mode: %s}}
                status: {rehash: {raises: [{shard: 1, configured: "%s", from: 100, to: 120, tableBytes: 8}]}}
                """;
        String configuredFor200 = RaisedLimit.configured(Map.of(), 200);
        RedisClusterPlus on = new KubernetesSerialization()
                .unmarshal(yaml.formatted("Auto", configuredFor200), RedisClusterPlus.class);
        RedisClusterPlus off = new KubernetesSerialization()
                .unmarshal(yaml.formatted("Warn", configuredFor200), RedisClusterPlus.class);

        assertThat(RaisedLimit.over(Map.of("hz", "5"), 200, OptionalInt.of(1), on))
                .isEqualTo(Map.of("hz", "5", "maxmemory", "120"));
        assertThat(RaisedLimit.over(Map.of(), 200, OptionalInt.of(0), on)).isEmpty();
        assertThat(RaisedLimit.over(Map.of(), 400, OptionalInt.of(1), on)).isEmpty();
        assertThat(RaisedLimit.over(Map.of("maxmemory", "90"), 200, OptionalInt.of(1), on))
                .containsEntry("maxmemory", "90");
        assertThat(RaisedLimit.over(Map.of(), 200, OptionalInt.of(1), off)).isEmpty();
    }
}
