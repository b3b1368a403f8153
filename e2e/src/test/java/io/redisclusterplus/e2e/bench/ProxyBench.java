package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ProcessTest;
import io.redisclusterplus.e2e.proxy.ProxyProcess;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.Report;
import io.redisclusterplus.testkit.Usage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/** The proxy with one event loop, beside twemproxy and the Redis that both stand in front of. */
class ProxyBench extends ProcessTest {
    private static final int ROUNDS = Integer.getInteger("rcp.rounds", 5);
    private static final int IDLE = 10_000;
    private static final String SMALL = "-d 20 -r 200000 ";

    /** Requests for twemproxy, which is slow at some cases; the others get {@code factor} times as many. */
    private record Case(String name, int requests, int factor, String arguments) {}

    private record Target(int port, long pid, boolean slow) {}

    private record Run(double rate, double micros) {}

    private static final List<Case> CASES = List.of(
            new Case("SET", 100_000, 1, SMALL + "-t set"),
            new Case("GET", 100_000, 1, SMALL + "-t get"),
            new Case("SET, pipeline 16", 320_000, 4, SMALL + "-P 16 -t set"),
            new Case("GET, pipeline 16", 320_000, 4, SMALL + "-P 16 -t get"),
            new Case("LRANGE of 300", 20_000, 1, "lrange list 0 299"),
            new Case("SET of 100 KB", 10_000, 1, "-d 100000 -t set"),
            new Case("GET of 100 KB", 10_000, 1, "-d 100000 -t get"));

    @Test
    void besideTwemproxy(@TempDir Path folder) throws IOException {
        RedisServer redis = own(RedisServer.start());
        redis.run(jedis -> IntStream.range(0, 300).forEach(i -> jedis.rpush("list", "x".repeat(20))));
        List<Target> targets = List.of(
                new Target(redis.port(), redis.pid(), false),
                twemproxy(redis, folder),
                proxy(redis),
                proxy(redis, "--cache-size=0"));
        Report report = new Report("proxy");
        report.table(
                "Case",
                "Direct",
                "twemproxy",
                "rcp-proxy",
                "Against direct",
                "Against twemproxy",
                "With no cache, against direct");
        targets.subList(2, 4).forEach(proxy -> CASES.forEach(warmUp -> run(warmUp, proxy)));
        for (Case test : CASES) {
            List<List<Run>> rounds = Stream.generate(() ->
                            targets.stream().map(target -> run(test, target)).toList())
                    .limit(ROUNDS)
                    .toList();
            report.row(
                    test.name(),
                    figures(rounds, 0),
                    figures(rounds, 1),
                    figures(rounds, 2),
                    ratio(rounds, 2, 0),
                    ratio(rounds, 2, 1),
                    ratio(rounds, 3, 0));
        }
        report.table("Resident memory of rcp-proxy", "MiB");
        report.row(
                "After the cases above",
                Math.round(Usage.mebibytes(targets.get(2).pid(), "VmRSS")));
        report.row("With " + IDLE + " idle connections, after them", withIdleClients(targets.get(2)));
    }

    private static String ratio(List<List<Run>> rounds, int target, int peer) {
        return Report.times(Report.median(
                rounds, round -> round.get(target).rate() / round.get(peer).rate()));
    }

    private static String figures(List<List<Run>> rounds, int target) {
        return String.format(
                Locale.ROOT,
                "%.1fk, %.1f µs",
                Report.median(rounds, round -> round.get(target).rate()) / 1000,
                Report.median(rounds, round -> round.get(target).micros()));
    }

    private Target proxy(RedisServer redis, String... options) throws IOException {
        int port = Ports.free();
        ProxyProcess proxy = own(new ProxyProcess(
                Map.of(), with(List.of(options), "--listen=127.0.0.1:" + port, "--backend=" + redis.address())));
        return new Target(port, proxy.awaitListening().pid(), false);
    }

    private Target twemproxy(RedisServer redis, Path folder) throws IOException {
        String root = Commands.run("e2e/clients/install", "twemproxy")
                .lines()
                .toList()
                .getLast();
        int port = Ports.free();
        Path settings = Files.writeString(
                folder.resolve("pool.yml"),
                "pool:\n  listen: 127.0.0.1:" + port + "\n  redis: true\n  servers:\n   - " + redis.address() + ":1\n");
        ProcessBuilder command = new ProcessBuilder(
                root + "/usr/sbin/nutcracker",
                "-c",
                settings.toString(),
                "-o",
                folder.resolve("log").toString(),
                "-a",
                "127.0.0.1",
                "-s",
                "" + Ports.free());
        command.environment().put("LD_LIBRARY_PATH", root + "/usr/lib/" + Commands.run("cc", "-print-multiarch"));
        Process process = command.inheritIO().start();
        own((AutoCloseable) () -> Commands.kill(process));
        Eventually.waiting("twemproxy").ignoreExceptions().until(() -> {
            try (Jedis jedis = Clients.connect("127.0.0.1", port, null)) {
                return jedis.exists("list");
            }
        });
        return new Target(port, process.pid(), true);
    }

    private static Run run(Case test, Target target) {
        int requests = test.requests() * (target.slow() ? 1 : test.factor());
        double before = Usage.cpuSeconds(target.pid());
        double rate = rate(target.port(), requests, test.arguments());
        return new Run(rate, (Usage.cpuSeconds(target.pid()) - before) * 1e6 / requests);
    }

    static double rate(int port, int requests, String arguments) {
        String command = "redis-benchmark --csv -c 200 -p " + port + " -n " + requests + " " + arguments;
        return Double.parseDouble(
                Commands.run(command.split(" ")).lines().toList().getLast().split("\",\"")[1]);
    }

    private long withIdleClients(Target proxy) {
        for (int i = 0; i < IDLE; i++) {
            assertThat(own(Clients.connect("127.0.0.1", proxy.port(), null)).ping())
                    .isEqualTo("PONG");
        }
        return Math.round(Usage.mebibytes(proxy.pid(), "VmRSS"));
    }
}
