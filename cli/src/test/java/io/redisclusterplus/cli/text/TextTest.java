package io.redisclusterplus.cli.text;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.RedisClusterPlus;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class TextTest {
    private final RedisClusterPlus group = new KubernetesSerialization().unmarshal("""
            metadata: {namespace: shop, name: g, generation: 2}
            status:
              observedGeneration: 2
              conditions:
                - {type: Ready, status: "False", reason: Syncing, message: 1 of 2 replicas is ready}
                - {type: ConfigApplied, status: "False", reason: Refused, message: "hz: \\e[2J"}
                - {type: RehashRisk, status: "False", reason: NotDue, message: Not soon}
              members:
                - {name: g-0, role: master, phase: Ready, percent: 100}
                - {name: g-1, role: replica, phase: CatchingUp, transport: TCP, percent: 100, lagBytes: 3145728}
                - {name: g-2, role: replica, phase: Syncing, transport: RDMA, percent: 40, message: slow}
              rehash:
                atRisk: true
                reason: DoublingDue
                message: Act
                next: {member: g-0, engine: Redis 7.0.15, database: 3, table: keys, keys: 1500000, atKeys: 1696596,
                       bytes: 16777216, earliest: "2026-01-05T03:20:00Z"}
            """, RedisClusterPlus.class);

    @Test
    void statusHasABarForEachMemberAndNoControlCharacters() {
        assertThat(StatusText.of(group)).isEqualTo("""
                shop/g: Syncing. 1 of 2 replicas is ready
                ConfigApplied is False: hz:  [2J

                NAME   ROLE      PHASE        TRANSPORT   LAG       SYNC                          MESSAGE
                g-0    master    Ready        -           -         [####################] 100%
                g-1    replica   CatchingUp   TCP         3.0 MiB   [####################] 100%
                g-2    replica   Syncing      RDMA        -         [########------------] 40%    slow
                """);
    }

    @Test
    void aStatusOfAnEarlierSpecSaysSo() {
        group.getMetadata().setGeneration(3L);

        assertThat(StatusText.of(group)).contains("may be out of date").doesNotContain("Syncing.");
    }

    @Test
    void aForecastGivesTimesFromNow() {
        assertThat(ForecastText.of(group.getStatus().rehash(), Instant.parse("2026-01-05T00:00:00Z")))
                .contains(
                        "yes (DoublingDue)",
                        "database 3 on g-0",
                        "1,696,596",
                        "16.0 MiB",
                        "(in 3h20m)",
                        "not in sight");
    }
}
