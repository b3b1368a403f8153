package io.redisclusterplus.e2e.shards;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.ShardStatus;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Eventually;
import java.time.Duration;
import java.util.List;

/** What tests do to a sharded group. */
public record Shards(Group group) {
    private static final String POPULATE = """
            local value = string.rep('x', ARGV[2])
            for i = 1, ARGV[1] do redis.pcall('SET', 'key:' .. i, value) end
            """;

    public List<String> masters() {
        return group.status().shards().stream().map(ShardStatus::master).toList();
    }

    /** A script without flags may touch any slot of its node, and is refused the others. */
    public Shards populate(int keys, int bytes) {
        masters()
                .forEach(pod ->
                        group.redis(pod, "eval", POPULATE, "0", Integer.toString(keys), Integer.toString(bytes)));
        assertThat(keys()).isGreaterThanOrEqualTo(keys);
        return this;
    }

    public long keys() {
        return masters().stream()
                .mapToLong(pod -> Long.parseLong(group.redis(pod, "dbsize")))
                .sum();
    }

    public void assertClean() {
        Eventually.waiting("a clean check")
                .ignoreExceptions()
                .pollInterval(Duration.ofSeconds(1))
                .untilAsserted(() -> assertThat(group.redis(group.masterOf(0), "--cluster", "check", "127.0.0.1:6379"))
                        .contains("All nodes agree", "All 16384 slots covered")
                        .containsPattern("in " + masters().size() + " (masters|primaries)")
                        .doesNotContain("WARNING", "ERR", "Could not"));
    }

    public void awaitEveryReplica() {
        masters().forEach(pod -> {
            String digest = group.redis(pod, "debug", "digest");
            String prefix = pod.substring(0, pod.lastIndexOf('-') + 1);
            group.members().stream()
                    .filter(member -> member.startsWith(prefix))
                    .forEach(member -> Eventually.passes(() ->
                            assertThat(group.redis(member, "debug", "digest")).isEqualTo(digest)));
        });
    }
}
