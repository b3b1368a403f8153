package io.redisclusterplus.e2e.shards;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisCluster;
import redis.clients.jedis.commands.StringCommands;
import redis.clients.jedis.exceptions.JedisException;

/**
 * Runs inside the cluster's network. It writes numbered keys until its input ends, as a cluster-aware client or a plain
 * one, then reads back every one that was acknowledged. It prints: acknowledged, lost, errors, and the 99th percentile
 * in µs.
 */
public final class SlotWriter {
    private static final int MOST = 2_000_000;

    private SlotWriter() {}

    @SuppressWarnings("deprecation")
    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        String password = input.readLine();
        String kind = arguments[0];
        String prefix = kind + ":" + System.nanoTime() + ":";
        var settings = DefaultJedisClientConfig.builder()
                .password(password)
                .timeoutMillis(kind.equals("cluster") ? 2000 : 60_000)
                .build();
        HostAndPort seed = new HostAndPort(arguments[1], 6379);
        StringCommands client = kind.equals("cluster")
                ? new JedisCluster(Set.of(seed), settings, 40, Duration.ofSeconds(60))
                : new Jedis(seed, settings);
        CompletableFuture<Long> ended =
                CompletableFuture.supplyAsync(() -> input.lines().count(), task -> new Thread(task).start());
        List<Integer> acknowledged = new ArrayList<>();
        List<Long> micros = new ArrayList<>();
        int errors = 0;
        for (int n = 0; n < MOST && !ended.isDone(); n++) {
            long start = System.nanoTime();
            try {
                client.set(prefix + n, Integer.toString(n));
                acknowledged.add(n);
                micros.add((System.nanoTime() - start) / 1000);
            } catch (JedisException e) {
                System.err.println(kind + ": " + e);
                errors++;
            }
            if (n == 200) {
                System.out.println("writing");
            }
            LockSupport.parkNanos(errors > 1000 ? 1_000_000_000 : 3_000_000);
        }
        long lost = acknowledged.stream()
                .filter(n -> !n.toString().equals(client.get(prefix + n)))
                .count();
        Collections.sort(micros);
        System.out.println(
                acknowledged.size() + " " + lost + " " + errors + " " + micros.get(micros.size() * 99 / 100));
        System.exit(0);
    }
}
