package io.redisclusterplus.e2e.faults;

import io.redisclusterplus.testkit.Clients;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.exceptions.JedisRedirectionException;

/**
 * Runs inside the cluster's network, and adds numbers to sets at every address that it is given on standard input. For
 * each write that is acknowledged it prints: the route, the set, the master's replication id, when it was sent and
 * answered, the number, and whether {@code WAIT 1} confirmed it. For each failure it prints {@code !}, the address, the
 * time and the error. It ends with its input, or after 30 minutes.
 */
public final class LedgerWriter {
    /** The first is the only one of a group with one master. The three are in different thirds of the slots. */
    static final List<String> KEYS = List.of("{a}ledger", "{b}ledger", "{c}ledger");

    private static final long LIMIT = Duration.ofMinutes(30).toNanos();
    private static final AtomicLong NEXT = new AtomicLong();

    private final String route;
    private final String host;
    private final String password;
    private final int timeout;
    private final String key;

    private LedgerWriter(String[] order, String password) {
        route = order[0];
        host = order[1];
        timeout = Integer.parseInt(order[2]);
        key = order[3];
        this.password = password;
    }

    public static void main(String[] arguments) throws IOException {
        ClientProcess.readOrders(
                (order, password) -> Thread.ofPlatform().daemon().start(new LedgerWriter(order, password)::write));
    }

    private void write() {
        long start = System.nanoTime();
        while (System.nanoTime() - start < LIMIT) {
            try (Jedis jedis =
                    connect(route.equals("sentinel") ? masterNamedBy(host) : host, 6379, password, timeout)) {
                while (System.nanoTime() - start < LIMIT) {
                    writeOnce(jedis);
                    // A client that has been idle can write to a frozen master after its successor has begun.
                    LockSupport.parkNanos(route.equals("idle") ? 4_000_000_000L : 5_000_000);
                }
            } catch (JedisException e) {
                System.out.println("! " + host + " " + System.nanoTime() + " "
                        + String.valueOf(e.getMessage()).replace('\n', ' '));
                LockSupport.parkNanos(
                        e instanceof JedisRedirectionException
                                ? 300_000_000
                                : route.matches("pod|idle") ? 50_000_000 : 10_000_000);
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

    private void writeOnce(Jedis jedis) {
        long number = NEXT.incrementAndGet();
        long sent = System.nanoTime();
        List<?> reply = (List<?>) jedis.eval(
                "redis.call('SADD', KEYS[1], ARGV[1])"
                        + " return {redis.call('INFO', 'replication'):match('master_replid:(%x+)')}",
                1, key, Long.toString(number));
        String ack = route + " " + key + " " + reply.getFirst() + " " + sent + " " + System.nanoTime() + " " + number;
        boolean confirmed = false;
        try {
            confirmed = number % 4 == 0 && jedis.waitReplicas(1, 50) > 0;
        } finally {
            System.out.println(ack + " " + confirmed);
        }
    }
}
