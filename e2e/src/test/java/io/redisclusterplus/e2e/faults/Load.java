package io.redisclusterplus.e2e.faults;

import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps a group's master over half busy and at {@code maxmemory}, and brings a member's Redis into other conditions.
 */
public final class Load implements AutoCloseable {
    /** The fields of a spec that it is made for. What it adds has a TTL, so the ledger is never evicted. */
    public static final String SPEC = "resources: {limits: {memory: 256Mi}},"
            + " config: {maxmemory: 40mb, maxmemory-policy: volatile-lru, maxclients: 500}";

    private final ClientProcess client;
    private final Set<String> aimedAt = ConcurrentHashMap.newKeySet();
    private final List<Double> shares = Collections.synchronizedList(new ArrayList<>());

    /** What a client can do to one Redis. */
    public enum Condition {
        /** While it takes writes: new keys that evict old ones, and reads of a few milliseconds. */
        BUSY,
        /** One read of 0.8 s after another. */
        SLOW_READS,
        /** A read-only script that goes on until it is killed. */
        SCRIPT,
        PAUSED,
        /** Every connection that it will admit. */
        AT_MAX_CLIENTS,
        /** Subscribers that read nothing of what is published. */
        STALLED_SUBSCRIBERS,
        /** Above {@code maxmemory}, with no eviction. */
        OUT_OF_MEMORY
    }

    public Load(Sandbox sandbox, String password) throws IOException {
        client = new ClientProcess(sandbox, LoadClient.class, password, line -> {
            if (line.startsWith(LoadClient.SHARE)) {
                shares.add(Double.parseDouble(line.substring(LoadClient.SHARE.length())));
            }
        });
    }

    /** Whichever of these is master gets the load. */
    public void aimAt(List<String> hosts) {
        hosts.stream().filter(aimedAt::add).forEach(host -> client.order("start", Condition.BUSY, host));
    }

    /** Waits for one more second in which a master was evicting and at least half busy. */
    public void awaitBusyAndFull() {
        int seen = shares.size();
        Eventually.holds(
                "a busy, full master",
                () -> List.copyOf(shares).stream().skip(seen).anyMatch(share -> share >= 0.5));
    }

    /** The median share of a core that a full master has used. */
    public double share() {
        return Report.median(List.copyOf(shares), Double::doubleValue);
    }

    /** Lasts until the result is closed. */
    public AutoCloseable impose(Condition condition, String host) {
        client.order("start", condition, host);
        return () -> client.order("stop", condition, host);
    }

    /** Until it is aimed again. */
    public void rest() {
        aimedAt.forEach(host -> client.order("stop", Condition.BUSY, host));
        aimedAt.clear();
    }

    @Override
    public void close() {
        client.close();
    }
}
