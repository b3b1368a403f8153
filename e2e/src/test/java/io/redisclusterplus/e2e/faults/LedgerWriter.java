package io.redisclusterplus.e2e.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.testkit.Clients;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/**
 * Runs inside the cluster's network, and writes numbers to every address that it is given on standard input. For each
 * write that is acknowledged it prints: the target, the master's replication id, when it was sent and answered, the
 * number, and whether {@code WAIT 1} confirmed it. It ends with its input, or after 30 minutes.
 */
public final class LedgerWriter {
    static final String KEY = "ledger";

    private static final long LIMIT = Duration.ofMinutes(30).toNanos();
    private static final AtomicLong NEXT = new AtomicLong();

    private LedgerWriter() {}

    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        String password = input.readLine();
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String[] target = line.split(" ");
            Thread.ofPlatform().daemon().start(() -> write(target[0], target[1], password.isEmpty() ? null : password));
        }
    }

    private static void write(String kind, String host, String password) {
        long start = System.nanoTime();
        while (System.nanoTime() - start < LIMIT) {
            // A client of a Service gives up soon and connects anew. One aimed at a pod waits, to catch a late answer.
            try (Jedis jedis = connect(
                    kind.equals("sentinel") ? masterNamedBy(host) : host,
                    6379,
                    password,
                    kind.equals("pod") ? 120_000 : 500)) {
                while (System.nanoTime() - start < LIMIT) {
                    writeOnce(jedis, kind);
                    LockSupport.parkNanos(5_000_000);
                }
            } catch (JedisException e) {
                LockSupport.parkNanos(kind.equals("pod") ? 50_000_000 : 10_000_000);
            }
        }
    }

    private static String masterNamedBy(String sentinels) {
        String[] hosts = sentinels.split(",");
        try (Jedis sentinel = connect(hosts[(int) (NEXT.incrementAndGet() % hosts.length)], 26_379, null, 100)) {
            return sentinel.sentinelGetMasterAddrByName("peer").getFirst();
        }
    }

    private static Jedis connect(String host, int port, String password, int timeout) {
        return Clients.connect(
                host,
                port,
                password,
                settings -> settings.connectionTimeoutMillis(100).socketTimeoutMillis(timeout));
    }

    private static void writeOnce(Jedis jedis, String kind) {
        long number = NEXT.incrementAndGet();
        long sent = System.nanoTime();
        List<?> reply = (List<?>) jedis.eval(
                "redis.call('SADD', KEYS[1], ARGV[1])"
                        + " return {redis.call('INFO', 'replication'):match('master_replid:(%x+)')}",
                1, KEY, Long.toString(number));
        String ack = kind + " " + reply.getFirst() + " " + sent + " " + System.nanoTime() + " " + number;
        boolean confirmed = false;
        try {
            confirmed = number % 4 == 0 && jedis.waitReplicas(1, 50) > 0;
        } finally {
            System.out.println(ack + " " + confirmed);
        }
    }
}
