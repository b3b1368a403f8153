package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the local Redis acquainted with every member and nobody else, and its slots in order. */
public final class Membership {
    private static final Logger LOG = LoggerFactory.getLogger(Membership.class);
    private static final Duration TIMEOUT = Duration.ofMillis(500);
    private static final Duration TIME_TO_LOAD_FUNCTIONS = Duration.ofSeconds(2);
    private static final Duration MEET_AGAIN = Duration.ofSeconds(2);
    private static final Duration SILENT_ADDRESS = Duration.ofSeconds(10);

    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final RedisCommands redis;
    private final Supplier<Login> login;
    private final Supplier<Login> replicationLogin;
    private final Map<Address, Deadline> tried = new HashMap<>();

    public Membership(
            MonotonicClock clock,
            RedisConnector connector,
            RedisCommands redis,
            Supplier<Login> login,
            Supplier<Login> replicationLogin) {
        this.replicationLogin = replicationLogin;
        this.clock = clock;
        this.connector = connector;
        this.redis = redis;
        this.login = login;
    }

    public void meet(ClusterNodes nodes, List<Address> everyone, FailoverTimeout timeout) throws IOException {
        tried.values().removeIf(Deadline::passed);
        for (Address address : everyone) {
            boolean known =
                    nodes.nodes().stream().anyMatch(line -> line.isAt(address) && line.connected() && !line.failing());
            if (!known && !tried.containsKey(address) && !meet(address, timeout)) {
                break;
            }
        }
    }

    /** Forgets the failed nodes that have no slots. A node that comes back is met again. */
    public void forgetTheGone(ClusterNodes nodes) throws IOException {
        ClusterNodes.Node own = nodes.myself();
        for (ClusterNodes.Node line : nodes.nodes()) {
            boolean gone = line.flags().contains("fail") || line.flags().contains("noaddr");
            if (gone
                    && !line.equals(own)
                    && line.slots().isEmpty()
                    && !line.id().equals(own.masterId())) {
                redis.command("CLUSTER", "FORGET", line.id());
            }
        }
    }

    /**
     * The cluster bus has no login, and a MEET would merge two clusters. So the address must first take the group's.
     */
    private boolean meet(Address address, FailoverTimeout timeout) throws IOException {
        try (RedisCommands peer = connector.commands(address, login, timeout.scale(TIMEOUT))) {
            peer.command("CLUSTER", "MYID");
        } catch (IOException e) {
            tried.put(address, clock.in(Redis.nothingListens(e) ? MEET_AGAIN : SILENT_ADDRESS));
            return false;
        }
        tried.put(address, clock.in(MEET_AGAIN));
        redis.command("CLUSTER", "MEET", address.host(), Integer.toString(address.port()));
        return true;
    }

    /** It takes nothing from a node that it can still reach, since Redis would delete that node's keys. */
    public void adopt(ClusterNodes nodes, Slots offered, FailoverTimeout timeout) throws IOException {
        if (nodes.myself().masterId() != null || offered.isEmpty()) {
            return;
        }
        Slots free = offered;
        Slots abandoned = Slots.NONE;
        for (ClusterNodes.Node line : nodes.nodes()) {
            if (line.failing()) {
                abandoned = abandoned.plus(line.slots().within(offered));
            } else {
                free = free.minus(line.slots());
            }
        }
        if (free.equals(offered)) {
            LOG.info("Taking the slots {}", free);
            fetchFunctions(nodes, timeout);
            if (!abandoned.isEmpty()) {
                onRanges("DELSLOTSRANGE", abandoned);
            }
            onRanges("ADDSLOTSRANGE", free);
            redis.command("CLUSTER", "BUMPEPOCH");
        }
    }

    /**
     * A shard that lost every copy lost its Functions too. If no master gives them, its slots are served all the same.
     */
    private void fetchFunctions(ClusterNodes nodes, FailoverTimeout timeout) {
        Duration patience = timeout.scale(TIME_TO_LOAD_FUNCTIONS);
        for (ClusterNodes.Node line : nodes.nodes()) {
            if (!line.equals(nodes.myself()) && !line.failing() && !line.slots().isEmpty()) {
                try (RedisCommands source = connector.commands(line.address(), replicationLogin, patience);
                        RedisCommands target = connector.commands(redis.address(), replicationLogin, patience)) {
                    Functions.copy(source, target, nodes.myself());
                    return;
                } catch (IOException e) {
                    LOG.warn("Could not get the Functions of {}: {}", line.address(), e.getMessage());
                }
            }
        }
    }

    private void onRanges(String command, Slots slots) throws IOException {
        redis.command(
                Stream.concat(Stream.of("CLUSTER", command), slots.bounds().mapToObj(Integer::toString))
                        .toArray(String[]::new));
    }
}
