package io.redisclusterplus.e2e.proxy;

import io.redisclusterplus.testkit.Clients;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;

/**
 * Runs inside the cluster's network. Each client raises a counter of its own and reads it back, so a write that is
 * lost, repeated, or run without an answer shows at once. It prints {@code steps N} as client N gets on, {@code closed}
 * for a lost connection and {@code error} for all else. It ends with its input, or after 15 minutes.
 */
public final class CountingClients {
    static final int CLIENTS = 4;

    private static final long END = System.nanoTime() + Duration.ofMinutes(15).toNanos();

    private CountingClients() {}

    /** Takes the proxy's host as its argument, and the password as a line of input. */
    public static void main(String[] arguments) {
        String password = IO.readln();
        for (int i = 0; i < CLIENTS; i++) {
            int client = i;
            Thread.ofPlatform().daemon().start(() -> count(client, arguments[0], password));
        }
        IO.readln();
    }

    private static void count(int client, String host, String password) {
        String key = "counter" + client;
        long acknowledged = 0;
        while (System.nanoTime() - END < 0) {
            try (Jedis jedis = Clients.connect(host, 6379, password)) {
                while (System.nanoTime() - END < 0) {
                    long expected = acknowledged + 1;
                    acknowledged = jedis.incr(key);
                    String read = jedis.get(key);
                    if (acknowledged != expected || !Long.toString(expected).equals(read)) {
                        IO.println("error: expected " + expected + ", wrote " + acknowledged + ", read " + read);
                    }
                    if (acknowledged % 20 == 0) {
                        IO.println("steps " + client);
                    }
                    LockSupport.parkNanos(5_000_000);
                    if (client == 0) {
                        readLater(jedis, key, acknowledged);
                    }
                }
            } catch (RuntimeException e) {
                IO.println((e instanceof JedisConnectionException ? "closed: " : "error: ") + e);
                LockSupport.parkNanos(20_000_000);
            }
        }
    }

    /** Goes on reading for long enough that replicas answer too. */
    private static void readLater(Jedis jedis, String key, long value) {
        for (int i = 0; i < 50; i++) {
            String read = jedis.get(key);
            if (!Long.toString(value).equals(read)) {
                IO.println("error: wrote " + value + ", later read " + read);
            }
            LockSupport.parkNanos(5_000_000);
        }
        IO.println("steps 0");
    }
}
