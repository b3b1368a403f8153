package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.ClientConnections;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The master's side of the {@link WriteLease}: which voters may vote, and when a fence is lifted.
 *
 * <p>A Redis is promoted fenced. The fence is lifted only when every voter has a fresh vote in place, over a connection
 * that any fence would close; so a fence that falls between looking and lifting stays down.
 */
public final class WriteGate {
    /** The user's values of these apply only while there is no fence. */
    public static final Set<String> SETTINGS = Set.of("min-replicas-to-write", "min-replicas-max-lag");

    private static final Logger LOG = LoggerFactory.getLogger(WriteGate.class);
    private static final Pattern VOTE =
            Pattern.compile(" name=" + WriteLease.NAME_PREFIX + "(\\d{1,18}) age=(\\d+) .*flags=b .* user=(\\S+)");

    /** Long enough for any election that is going to succeed. */
    private static final Duration HOLD_WRITES = Duration.ofSeconds(5);

    /** For a Service to stop sending new connections here. */
    private static final Duration SERVICE_MOVES = Duration.ofMillis(50);

    private static final Duration FOR_EVER = Duration.ofDays(3650);
    private static final Duration CLOSE_REFUSED_FOR = Duration.ofSeconds(30);

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private final Function<String, Login> logins;
    private @Nullable Set<RedisUser> voters;
    private @Nullable Deadline holdUntil;

    /** An earlier run of the sidecar may have left it so. */
    private boolean mayBePaused = true;

    private Deadline closeRefusedUntil;
    private long refusals;

    public WriteGate(MonotonicClock clock, RedisCommands redis, Function<String, Login> logins) {
        this.clock = clock;
        closeRefusedUntil = clock.in(Duration.ZERO);

        this.redis = redis;
        this.logins = logins;
    }

    /** Forgets an earlier Redis process. */
    public void reset() {
        voters = null;
        holdUntil = null;
    }

    /** Makes Redis master, and fenced. */
    public void promote() throws IOException {
        redis.command(WriteLease.refuseWrites());
        redis.becomeMaster();
        holdUntil = null;
        refusals = refusedWrites();
    }

    /** Keeps the voters as assigned and lifts the fence if they allow it. Says whether the master takes writes. */
    public boolean lead(Assignment assignment) throws IOException {
        admit(assignment.voters());
        String current = redis.setting("min-replicas-to-write").orElseThrow();
        boolean fenced = current.equals(WriteLease.FENCED);
        if (fenced && !freshVotes().containsAll(assignment.voters())) {
            closeRefusedClients();
            return false;
        }
        String wanted = number(assignment, "min-replicas-to-write", "0");
        String maxLag = number(assignment, "min-replicas-max-lag", "10");
        if (!current.equals(wanted) || !redis.setting("min-replicas-max-lag").equals(Optional.of(maxLag))) {
            redis.command("CONFIG", "SET", "min-replicas-to-write", wanted, "min-replicas-max-lag", maxLag);
        }
        unpause();
        if (fenced) {
            LOG.info("Taking writes, with {} voters", assignment.voters().size());
        }
        return true;
    }

    private static String number(Assignment assignment, String name, String otherwise) {
        return assignment.tuning().settings().getOrDefault(name, otherwise);
    }

    /**
     * Holds a deposed master's writes, so that they wait instead of failing, and says whether to go on with that. It
     * must stay master meanwhile, because a replica refuses a write before it would pause it. The pause has no end of
     * its own, so it is as good as a fence even if this sidecar dies.
     */
    public boolean hold(boolean successorKnown, FailoverTimeout timeout) throws IOException {
        if (holdUntil == null) {
            mayBePaused = true;
            redis.command("CLIENT", "PAUSE", Long.toString(FOR_EVER.toMillis()), "WRITE");
            holdUntil = clock.in(timeout.scale(HOLD_WRITES));
            admit(List.of());
        }
        Deadline serviceMoved = clock.in(SERVICE_MOVES);
        if (successorKnown && serviceMoved.nanoTime() - holdUntil.nanoTime() < 0) {
            holdUntil = serviceMoved;
        }
        return !holdUntil.passed();
    }

    /** Runs while Redis is a replica, and sends a former master's clients on to its successor. */
    public void follow() throws IOException {
        admit(List.of());
        if (holdUntil != null) {
            refusals = refusedWrites();
            ClientConnections.closeAllButProxies(redis);
            holdUntil = null;
            closeRefusedUntil = clock.in(CLOSE_REFUSED_FOR);
        }
        unpause();
        if (!closeRefusedUntil.passed()) {
            closeRefusedClients();
        }
    }

    private void unpause() throws IOException {
        if (mayBePaused) {
            redis.command("CLIENT", "UNPAUSE");
            mayBePaused = false;
        }
    }

    /** A client that reconnected before the Service had moved would otherwise get errors for ever. */
    private void closeRefusedClients() throws IOException {
        long count = refusedWrites();
        if (count > refusals) {
            ClientConnections.closeAllButProxies(redis);
        }
        refusals = count;
    }

    private long refusedWrites() throws IOException {
        Info errors = redis.info("errorstats");
        return Stream.of("errorstat_READONLY", "errorstat_NOREPLICAS")
                .mapToLong(name -> errors.parts(name).number("count"))
                .sum();
    }

    /** Deleting a user closes its connections, which withdraws its vote. */
    private void admit(List<String> users) throws IOException {
        Set<RedisUser> wanted = users.stream()
                .map(user -> RedisUser.withPassword(user, logins.apply(user).password(), WriteLease.rights()))
                .collect(Collectors.toSet());
        if (wanted.equals(voters)) {
            return;
        }
        for (String user : redis.users()) {
            if (user.startsWith(PodContract.VOTE_PREFIX) && !users.contains(user)) {
                redis.command("ACL", "DELUSER", user);
            }
        }
        for (RedisUser user : wanted) {
            redis.define(user);
        }
        voters = wanted;
    }

    private Set<String> freshVotes() throws IOException {
        String clients = redis.text("CLIENT", "LIST", "TYPE", "normal");
        Info server = redis.info("server");
        long oldest = server.number("server_time_usec") - WriteLease.MAX_DELAY.toMillis() * 1000;
        return VOTE.matcher(clients)
                .results()
                // Without Redis's clock, a connection that was opened in this very second is fresh enough.
                .filter(vote -> server.has("server_time_usec")
                        ? Long.parseLong(vote.group(1)) >= oldest
                        : vote.group(2).equals("0"))
                .map(vote -> vote.group(3))
                .collect(Collectors.toSet());
    }
}
