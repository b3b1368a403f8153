package io.redisclusterplus.e2e.bench;

import io.redisclusterplus.e2e.ProcessTest;
import io.redisclusterplus.e2e.proxy.ProxyProcess;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the proxy's cache and replicas add when each Redis is short of CPU. */
class ProxyReadsBench extends ProcessTest {
    private static final int ROUNDS = Integer.getInteger("rcp.rounds", 3);
    private static final int MILLICORES = 150;

    /** Low enough that four members, and not the two cores that the proxy and the client share, are the limit. */
    private static final int MEMBER_MILLICORES = Integer.getInteger("rcp.millicores", 50);

    private static final Duration ROUND = Duration.ofSeconds(3);

    private int proxy(RedisServer seed, String consistency, String cache) throws IOException {
        int port = Ports.free();
        own(new ProxyProcess(
                        Map.of(),
                        "--listen=127.0.0.1:" + port,
                        "--backend=" + seed.address(),
                        "--consistency=" + consistency,
                        "--cache-size=" + cache))
                .awaitListening();
        return port;
    }

    @Test
    void oneHotImage() throws IOException {
        RedisServer redis = own(RedisServer.start());
        redis.run(jedis -> jedis.set("hot", "x".repeat(94_000)));
        int proxy = proxy(redis, "Strong", "64Mi");
        readImage(redis, proxy, 100_000);
        own(new CpuQuota(redis.pid(), MILLICORES));

        List<double[][]> rounds = Stream.generate(
                        () -> new double[][] {readImage(redis, redis.port(), 6000), readImage(redis, proxy, 40_000)})
                .limit(ROUNDS)
                .toList();

        Report report = new Report("proxy-hot-key");
        report.table(
                "One key of 94 KB, Redis at " + MILLICORES + "m",
                "GETs a second",
                "Against direct",
                "Bytes from Redis for each GET");
        for (int target : List.of(0, 1)) {
            report.row(
                    target == 0 ? "Direct" : "rcp-proxy, Strong",
                    Math.round(Report.median(rounds, round -> round[target][0])),
                    Report.times(Report.median(rounds, round -> round[target][0] / round[0][0])),
                    Math.round(Report.median(rounds, round -> round[target][1])));
        }
    }

    /** The rate, and the bytes that Redis sent for each read. */
    private static double[] readImage(RedisServer redis, int port, int requests) {
        long before = redis.count("total_net_output_bytes");
        double rate = ProxyBench.rate(port, requests, "get hot");
        return new double[] {rate, (double) (redis.count("total_net_output_bytes") - before) / requests};
    }

    @Test
    void zipfReadsWithWrites() throws IOException {
        RedisServer alone = filled();
        RedisServer master = filled();
        List<RedisServer> all = new ArrayList<>(List.of(alone, master));
        while (all.size() < 5) {
            all.add(own(RedisServer.start("--replicaof", "127.0.0.1", "" + master.port())));
            all.getLast().awaitCaughtUpWith(master);
        }
        Map<String, Integer> ports = new LinkedHashMap<>(Map.of("One member, direct", alone.port()));
        ports.put("One member, Strong", proxy(alone, "Strong", "64Mi"));
        for (String cache : List.of("64Mi", "0")) {
            for (String consistency : List.of("Eventual", "Strong")) {
                ports.put(
                        "Four members, " + consistency + (cache.equals("0") ? ", no cache" : ""),
                        proxy(master, consistency, cache));
            }
        }
        ZipfLoad load = new ZipfLoad();
        for (int port : ports.values()) {
            load.run(port, ROUND.multipliedBy(port == alone.port() ? 1 : 3));
        }
        for (RedisServer member : all) {
            own(new CpuQuota(member.pid(), MEMBER_MILLICORES));
        }

        List<Map<String, Double>> rounds = new ArrayList<>();
        while (rounds.size() < ROUNDS) {
            rounds.add(new HashMap<>());
            for (Map.Entry<String, Integer> target : ports.entrySet()) {
                rounds.getLast().put(target.getKey(), load.run(target.getValue(), ROUND));
            }
        }

        Report report = new Report("proxy-zipf");
        report.table(
                "Zipf with 5% writes, each Redis at " + MEMBER_MILLICORES + "m",
                "Requests a second",
                "Against one member, direct",
                "Against Eventual");
        for (String name : ports.keySet()) {
            String peer = name.replace("Strong", "Eventual");
            report.row(
                    name,
                    Math.round(Report.median(rounds, round -> round.get(name))),
                    Report.times(Report.median(rounds, round -> round.get(name) / round.get("One member, direct"))),
                    peer.equals(name) || !ports.containsKey(peer)
                            ? ""
                            : Report.times(Report.median(rounds, round -> round.get(name) / round.get(peer))));
        }
    }

    private RedisServer filled() {
        RedisServer redis = own(RedisServer.start("--repl-diskless-sync-delay", "0"));
        redis.run(jedis -> IntStream.range(0, ZipfLoad.KEYS).forEach(key -> jedis.set("k" + key, ZipfLoad.VALUE)));
        return redis;
    }
}
