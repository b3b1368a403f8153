package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

/** Deep seeded pipelines, checked against a model, while the servers keep changing. */
class ChurnTest extends ProxyTest {
    private static final int ROUNDS = Integer.getInteger("rounds", 6);

    /** Each counter has a twin in its slot, and the two are also read and written together. */
    private Load modelled(ProxyServer proxy) {
        Load load = new Load();
        for (int seed = 0; seed < 4; seed++) {
            Client client = client(proxy);
            Random random = new Random(seed);
            long[] counters = new long[20];
            String prefix = "{" + seed + "-";
            IntStream.range(0, counters.length)
                    .forEach(i -> client.ask("MSET " + prefix + i + "} 0 " + prefix + i + "}twin 0"));
            load.add(step -> {
                List<String> lines = new ArrayList<>();
                List<String> expected = new ArrayList<>();
                for (int left = random.nextInt(60); left >= 0; left--) {
                    int i = random.nextInt(counters.length);
                    String key = prefix + i + "}";
                    int kind = random.nextInt(6);
                    lines.add(List.of("INCR K", "MSET K 0 Ktwin 0", "MGET K Ktwin", "GET K")
                            .get(Math.min(kind, 3))
                            .replace("K", key));
                    counters[i] = kind == 0 ? counters[i] + 1 : kind == 1 ? 0 : counters[i];
                    expected.add(List.of(
                                    ":" + counters[i] + "\r\n",
                                    Client.OK,
                                    Client.array("" + counters[i], "0"),
                                    Client.bulk(counters[i]))
                            .get(Math.min(kind, 3)));
                }
                assertThat(client.pipeline(lines.toArray(String[]::new)))
                        .as("%s", lines)
                        .isEqualTo(expected);
            });
        }
        return load;
    }

    @Test
    void mastersChangeInQuickSuccession() {
        List<RedisServer> group = group(1, "--repl-ping-replica-period", "3600");
        try (Load load = modelled(proxy(group.getFirst()))) {
            for (int round = 0; round < ROUNDS; round++) {
                long fenced = round % 3 * 2_000_000L;
                switchOver(
                        group.get(round % 2), group.get(1 - round % 2), List.of(), () -> LockSupport.parkNanos(fenced));
                load.awaitProgress();
            }
        }
    }

    @Test
    void redisCliReshardsACluster() {
        List<RedisServer> cluster = cluster(2).nodes();
        RedisServer first = cluster.getFirst();
        try (Load load = modelled(proxy(first))) {
            long before = first.ask(Jedis::dbSize);

            Commands.run(("redis-cli --cluster reshard " + first.address() + " --cluster-yes --cluster-pipeline 1"
                            + " --cluster-from all --cluster-slots " + 300 * ROUNDS + " --cluster-to "
                            + cluster.getLast().ask(Jedis::clusterMyId))
                    .split(" "));

            load.awaitProgress();
            assertThat(first.ask(Jedis::dbSize)).isLessThan(before);
        }
    }
}
