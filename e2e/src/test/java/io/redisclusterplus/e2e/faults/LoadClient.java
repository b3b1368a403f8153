package io.redisclusterplus.e2e.faults;

import io.redisclusterplus.testkit.Clients;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Response;
import redis.clients.jedis.args.ClientPauseMode;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.params.SetParams;
import redis.clients.jedis.util.IOUtils;

/** Runs inside the cluster's network, and carries out the orders of a {@link Load}. It ends with its input. */
public final class LoadClient {
    /** Starts a line with the share of a core that an evicting master used in the last second. */
    static final String SHARE = "share ";

    private static final double WANTED_SHARE = 0.56;
    private static final int READS_AT_ONCE = 3;
    private static final long SECOND = 1_000_000_000;
    private static final long LIMIT = Duration.ofMinutes(30).toNanos();
    private static final String VALUE = "v".repeat(1000);

    /** {@code TIME} stands still within a script, and the CPU's does not. */
    private static final String SLOW_READ = "local function used() local info = redis.call('INFO', 'cpu')"
            + " return info:match('used_cpu_user_main_thread:([%d.]+)')"
            + " + info:match('used_cpu_sys_main_thread:([%d.]+)') end"
            + " local stop = used() + 0.8 while used() < stop do for i = 1, 10000 do end end";

    private final String host;
    private final String password;
    private final long began = System.nanoTime();
    private volatile boolean stopped;

    private LoadClient(String host, String password) {
        this.host = host;
        this.password = password;
    }

    public static void main(String[] arguments) throws IOException {
        Map<String, LoadClient> running = new HashMap<>();
        ClientProcess.readOrders((order, password) -> {
            Optional.ofNullable(running.remove(order[1] + order[2])).ifPresent(client -> client.stopped = true);
            if (order[0].equals("start")) {
                LoadClient client = new LoadClient(order[2], password);
                running.put(order[1] + order[2], client);
                Thread.ofPlatform().daemon().start(() -> client.keep(Load.Condition.valueOf(order[1])));
            }
        });
    }

    private boolean goesOn() {
        return !stopped && System.nanoTime() - began < LIMIT;
    }

    private Jedis connect() {
        return Clients.connect(
                host,
                6379,
                password,
                settings -> settings.connectionTimeoutMillis(500).socketTimeoutMillis(30_000));
    }

    private void keep(Load.Condition condition) {
        while (goesOn()) {
            try (Jedis jedis = connect()) {
                switch (condition) {
                    case BUSY -> keepBusy(jedis);
                    case SLOW_READS -> whileItGoesOn(() -> Clients.command(jedis, "EVAL_RO", SLOW_READ, "0"));
                    case SCRIPT -> runScript(jedis);
                    case PAUSED ->
                        whileItGoesOn(() -> {
                            jedis.clientPause(1000, ClientPauseMode.WRITE);
                            LockSupport.parkNanos(SECOND / 2);
                        });
                    case AT_MAX_CLIENTS -> leak();
                    case STALLED_SUBSCRIBERS -> publishToStalledSubscribers(jedis);
                    case OUT_OF_MEMORY -> stopEvicting(jedis);
                }
            } catch (JedisException e) {
                LockSupport.parkNanos(SECOND / 5);
            }
        }
    }

    private void whileItGoesOn(Runnable step) {
        while (goesOn()) {
            step.run();
        }
    }

    private void waitToBeStopped() {
        whileItGoesOn(() -> LockSupport.parkNanos(SECOND / 20));
    }

    /** It fails at its first write on a replica, and on the master of another shard. */
    private void keepBusy(Jedis jedis) {
        add(jedis, 1);
        while (goesOn() && !isFull(jedis.info("memory"))) {
            add(jedis, 500);
        }
        double pause = 2_000_000;
        while (goesOn()) {
            long start = System.nanoTime();
            double before = cpuSeconds(jedis);
            while (goesOn() && System.nanoTime() - start < SECOND) {
                add(jedis, 1);
                Pipeline reads = jedis.pipelined();
                IntStream.range(0, READS_AT_ONCE).forEach(any -> reads.keys("none*"));
                reads.sync();
                LockSupport.parkNanos((long) pause);
            }
            double share = (cpuSeconds(jedis) - before) * SECOND / (System.nanoTime() - start);
            pause = Math.clamp(pause * (share > WANTED_SHARE ? 1.3 : 0.6), 10_000, 20_000_000);
            if (goesOn() && isFull(jedis.info("memory"))) {
                System.out.println(SHARE + share);
            }
        }
    }

    private static void add(Jedis jedis, int keys) {
        Pipeline pipeline = jedis.pipelined();
        List<Response<String>> replies = IntStream.range(0, keys)
                .mapToObj(any -> pipeline.set(
                        "{a}" + ThreadLocalRandom.current().nextLong(),
                        VALUE,
                        SetParams.setParams().ex(86_400)))
                .toList();
        pipeline.sync();
        replies.forEach(Response::get);
    }

    private static boolean isFull(String memory) {
        return Long.parseLong(Clients.field(memory, "used_memory"))
                > 0.95 * Long.parseLong(Clients.field(memory, "maxmemory"));
    }

    private static double cpuSeconds(Jedis jedis) {
        String info = jedis.info("cpu");
        return Double.parseDouble(Clients.field(info, "used_cpu_user"))
                + Double.parseDouble(Clients.field(info, "used_cpu_sys"));
    }

    /** Redis takes {@code SCRIPT KILL} only once the script has run for five seconds. */
    private void runScript(Jedis killer) {
        killer.ping();
        Thread caller = Thread.ofPlatform().daemon().start(() -> {
            try (Jedis jedis = connect()) {
                jedis.getConnection().setTimeoutInfinite();
                Clients.command(jedis, "EVAL_RO", "while true do end", "0");
            } catch (JedisException e) {
                // Killed.
            }
        });
        waitToBeStopped();
        for (int tries = 0; tries < 300 && caller.isAlive(); tries++) {
            try (Jedis again = tries == 0 ? killer : connect()) {
                again.scriptKill();
            } catch (JedisException e) {
                LockSupport.parkNanos(SECOND / 5);
            }
        }
    }

    private void leak() {
        List<Jedis> leaked = new ArrayList<>();
        while (goesOn()) {
            try {
                leaked.add(connect());
                leaked.getLast().ping();
            } catch (JedisException e) {
                LockSupport.parkNanos(2_000_000);
            }
        }
        leaked.forEach(jedis -> IOUtils.closeQuietly(jedis.getConnection()));
    }

    private void publishToStalledSubscribers(Jedis publisher) {
        List<Jedis> subscribers = new ArrayList<>();
        try {
            while (subscribers.size() < 6) {
                subscribers.add(connect());
                Clients.command(subscribers.getLast(), "SUBSCRIBE", "news");
            }
            whileItGoesOn(() -> {
                publisher.publish("news", VALUE.repeat(50));
                LockSupport.parkNanos(SECOND / 100);
            });
        } finally {
            subscribers.forEach(jedis -> IOUtils.closeQuietly(jedis.getConnection()));
        }
    }

    /** The sidecar puts the policy back every few seconds, and so also at the end. */
    private void stopEvicting(Jedis jedis) {
        whileItGoesOn(() -> {
            jedis.configSet("maxmemory-policy", "noeviction");
            LockSupport.parkNanos(SECOND / 50);
        });
        jedis.configSet("maxmemory-policy", "volatile-lru");
    }
}
