package io.redisclusterplus.sync.fence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.redis.Info;
import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.task.Deadline;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The master's side of the {@link Permit}: which voters may vote, and when a fence is lifted.
 *
 * <p>A Redis is promoted fenced. The fence is lifted only when every voter has a fresh vote in place, over a connection
 * that any fence would close; so a fence that falls between looking and lifting stays down.
 */
public final class WriteGate {
    /** The user's values of these apply only while there is no fence. */
    public static final Set<String> SETTINGS = Set.of("min-replicas-to-write", "min-replicas-max-lag");

    private static final Logger LOG = LoggerFactory.getLogger(WriteGate.class);
    private static final Pattern VOTE =
            Pattern.compile(" name=" + Permit.NAME_PREFIX + "(\\d+) .* flags=b .* user=(\\S+)");

    /** Long enough for any election that is going to succeed. */
    private static final Duration HOLD_WRITES = Duration.ofSeconds(5);

    /** For a Service to stop sending new connections here. */
    private static final Duration SERVICE_MOVES = Duration.ofMillis(50);

    private static final Duration MISLED_FOR = Duration.ofSeconds(30);

    private final Redis redis;
    private final Supplier<String> password;
    private @Nullable Voters voters;
    private @Nullable Deadline release;
    private boolean holding;
    private Deadline misledUntil = Deadline.in(Duration.ZERO);
    private long refusals;

    private record Voters(Set<String> users, String password) {}

    public WriteGate(Redis redis, Supplier<String> password) {
        this.redis = redis;
        this.password = password;
    }

    /** Forgets an earlier Redis process. */
    public void reset() {
        voters = null;
        holding = false;
        release = null;
    }

    public void promote() throws IOException {
        redis.command(Permit.refuseWrites());
        redis.becomeMaster();
        if (holding) {
            holding = false;
            redis.command("CLIENT", "UNPAUSE");
        }
    }

    /** Keeps the voters as assigned and lifts the fence if they allow it. Says whether the master takes writes. */
    public boolean lead(Assignment assignment) throws IOException {
        admit(assignment.voters());
        String current = redis.setting("min-replicas-to-write").orElseThrow();
        boolean fenced = current.equals(Permit.FENCED);
        if (fenced && !freshVotes().containsAll(assignment.voters())) {
            closeMisledClients();
            return false;
        }
        String wanted = number(assignment, "min-replicas-to-write", "0");
        String maxLag = number(assignment, "min-replicas-max-lag", "10");
        if (!current.equals(wanted) || !redis.setting("min-replicas-max-lag").equals(Optional.of(maxLag))) {
            redis.command("CONFIG", "SET", "min-replicas-to-write", wanted, "min-replicas-max-lag", maxLag);
        }
        if (fenced) {
            LOG.info("Taking writes, with {} voters", assignment.voters().size());
        }
        return true;
    }

    private static String number(Assignment assignment, String name, String otherwise) {
        return assignment.tuning().settings().getOrDefault(name, otherwise);
    }

    /** Holds clients' writes, so that they wait for the successor instead of failing. Redis is demoted next. */
    public void holdWrites() throws IOException {
        redis.command("CLIENT", "PAUSE", Long.toString(HOLD_WRITES.toMillis()), "WRITE");
        holding = true;
        release = null;
        misledUntil = Deadline.in(MISLED_FOR);
    }

    /** Runs while Redis is a replica. Once there is a successor, it sends the former master's clients there. */
    public void follow(boolean successorKnown) throws IOException {
        admit(List.of());
        if (holding && successorKnown) {
            release = requireNonNullElse(release, Deadline.in(SERVICE_MOVES));
            if (release.passed()) {
                closeClients();
                redis.command("CLIENT", "UNPAUSE");
                holding = false;
            }
        }
        if (!misledUntil.passed()) {
            closeMisledClients();
        }
    }

    /** A client that reconnected before the Service had moved would otherwise get errors for ever. */
    private void closeMisledClients() throws IOException {
        Info errors = redis.info("errorstats");
        long count = Stream.of("errorstat_READONLY", "errorstat_NOREPLICAS")
                .map(name -> errors.text(name).replaceAll("^count=(\\d+).*", "$1"))
                .mapToLong(digits -> digits.isEmpty() ? 0 : Long.parseLong(digits))
                .sum();
        if (count > refusals) {
            closeClients();
        }
        refusals = count;
    }

    private void closeClients() throws IOException {
        redis.command("CLIENT", "KILL", "USER", "default");
    }

    /** Deleting a user closes its connections, which withdraws its vote. */
    private void admit(List<String> users) throws IOException {
        Voters wanted = new Voters(Set.copyOf(users), password.get());
        if (wanted.equals(voters)) {
            return;
        }
        for (Object name : (List<?>) requireNonNull(redis.command("ACL", "USERS"))) {
            String user = new String((byte[]) name, UTF_8);
            if (user.startsWith(PodContract.VOTE_PREFIX) && !users.contains(user)) {
                redis.command("ACL", "DELUSER", user);
            }
        }
        for (String user : users) {
            Stream<String> head = Stream.of("ACL", "SETUSER", user, "on", "resetpass", ">" + wanted.password());
            redis.command(Stream.concat(head, Permit.rights().stream()).toArray(String[]::new));
        }
        voters = wanted;
    }

    private Set<String> freshVotes() throws IOException {
        String clients = new String((byte[]) requireNonNull(redis.command("CLIENT", "LIST", "TYPE", "normal")), UTF_8);
        long oldest = redis.info("server").number("server_time_usec") - Permit.MAX_DELAY.toMillis() * 1000;
        return VOTE.matcher(clients)
                .results()
                .filter(vote -> Long.parseLong(vote.group(1)) >= oldest)
                .map(vote -> vote.group(2))
                .collect(Collectors.toSet());
    }
}
