package io.redisclusterplus.sync.fence;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.ClientConnections;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.redis.Replies;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The master's side of the {@link WriteLease}: which voters may vote, and when a fence is lifted.
 *
 * <p>A Redis is promoted with its writes held. They are let through only when every voter has a fresh vote in place. A
 * fence that falls between looking and lifting stays down: it takes away the right to unpause, or closes the
 * connection.
 */
public final class WriteGate {
    private static final String MIN_REPLICAS = "min-replicas-to-write";
    private static final String MAX_LAG = "min-replicas-max-lag";

    /** The user's values of these apply only while the gate does not refuse writes. */
    public static final Set<String> SETTINGS = Set.of(MIN_REPLICAS, MAX_LAG);

    private static final Logger LOG = LoggerFactory.getLogger(WriteGate.class);
    private static final Pattern VOTE =
            Pattern.compile(" name=" + WriteLease.NAME_PREFIX + "(\\d{1,18}) .*idle=(\\d+) flags=b.* user=(\\S+)");

    /** For a Service to stop sending new connections here. */
    private static final Duration SERVICE_MOVES = Duration.ofMillis(50);

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private final Accounts accounts;
    private final Memory memory;
    private final HoldTimer timer;
    private @Nullable Set<RedisUser> voters;
    private boolean handingOver;
    private @Nullable Deadline serviceMoved;

    /** Outlasts the sidecar, since Redis 7 does not say whether it is paused. */
    public interface Memory {
        boolean writesHeld();

        void writesHeld(boolean held) throws IOException;
    }

    /** What becomes of a client's write on a master. */
    public enum State {
        OPEN,
        /** It waits. The write lease is in doubt, and there is probably no other master. */
        HOLDING,
        /** It gets {@code NOREPLICAS}. There probably is another master. */
        REFUSING
    }

    public WriteGate(MonotonicClock clock, RedisCommands redis, Accounts accounts, Memory memory) {
        this.clock = clock;
        this.redis = redis;
        this.accounts = accounts;
        this.memory = memory;
        timer = new HoldTimer(clock);
    }

    /** Forgets an earlier Redis process. */
    public void reset() {
        voters = null;
        handingOver = false;
    }

    /** Makes Redis master, with its writes held. */
    public void promote(Assignment assignment) throws IOException {
        pause();
        redis.pipeline(List.of(setMinReplicas(assignment), List.of("REPLICAOF", "NO", "ONE")));
    }

    /** Keeps the voters as assigned, and lifts the fence if they allow it. */
    public State lead(Assignment assignment, OptionalLong operatorSeenAt) throws IOException {
        handingOver = false;
        admit(assignment.voters());
        List<Object> replies =
                redis.pipeline(List.of(List.of("CONFIG", "GET", MIN_REPLICAS, MAX_LAG), askForRightToUnpause()));
        Map<String, Object> settings = Replies.pairs(replies.getFirst());
        String minReplicas = Replies.text(settings.get(MIN_REPLICAS));
        boolean refusing = minReplicas.equals(WriteLease.REFUSING);
        regainRightToUnpause(replies.getLast());
        if (refusing || memory.writesHeld()) {
            Set<String> fresh = freshVotes();
            if (!fresh.containsAll(assignment.voters())) {
                return refusing ? State.REFUSING : holdOrRefuse(!fresh.isEmpty(), operatorSeenAt, assignment);
            }
        }
        List<Object> wanted = setMinReplicas(assignment);
        if (!wanted.equals(setMinReplicas(minReplicas, Replies.text(settings.get(MAX_LAG))))) {
            redis.commandOfBytes(wanted);
        }
        return memory.writesHeld() ? lift(assignment) : State.OPEN;
    }

    private State lift(Assignment assignment) throws IOException {
        if (!unpause()) {
            return State.HOLDING;
        }
        LOG.info("Taking writes, with {} voters", assignment.voters().size());
        return State.OPEN;
    }

    /** Clients must not wait for ever on a master that has been replaced and cannot be told. */
    private State holdOrRefuse(boolean anyVote, OptionalLong operatorSeenAt, Assignment assignment) throws IOException {
        if (!timer.ranOut(anyVote, operatorSeenAt, assignment.tuning().timeout())) {
            return State.HOLDING;
        }
        LOG.warn("Refusing writes and closing clients: the write lease has run out, and there may be another master");
        redis.command(WriteLease.refuseWrites());
        ClientConnections.closeAllButProxies(redis);
        unpause();
        return State.REFUSING;
    }

    private static List<Object> setMinReplicas(Assignment assignment) {
        Map<String, String> settings = assignment.tuning().settings();
        return setMinReplicas(settings.getOrDefault(MIN_REPLICAS, "0"), settings.getOrDefault(MAX_LAG, "10"));
    }

    private static List<Object> setMinReplicas(String count, String maxLag) {
        return List.of("CONFIG", "SET", MIN_REPLICAS, count, MAX_LAG, maxLag);
    }

    /**
     * Holds a deposed master's writes, so that they wait instead of failing, and says whether to go on with that: until
     * there is a successor, or no operator to choose one. It must stay master meanwhile, because a replica refuses a
     * write before it would pause it. The pause has no end of its own, so it is a fence even if this sidecar dies.
     */
    public boolean handOver(boolean successorKnown, OptionalLong operatorSeenAt, FailoverTimeout timeout)
            throws IOException {
        if (!handingOver) {
            pause();
            handingOver = true;
            serviceMoved = null;
        }
        admit(List.of());
        if (!successorKnown) {
            return !timer.operatorIsGone(operatorSeenAt, timeout);
        }
        serviceMoved = requireNonNullElse(serviceMoved, clock.in(SERVICE_MOVES));
        return !serviceMoved.passed();
    }

    /** Runs while Redis is a replica, and sends the clients that it had as master on to its successor. */
    public void follow() throws IOException {
        handingOver = false;
        admit(List.of());
        if (memory.writesHeld()) {
            ClientConnections.closeAllButProxies(redis);
            regainRightToUnpause(redis.pipeline(List.of(askForRightToUnpause())).getFirst());
            unpause();
        }
    }

    private void pause() throws IOException {
        memory.writesHeld(true);
        timer.restart();
        redis.command(WriteLease.holdWrites());
    }

    /** Lets writes through, unless a fence has taken the right to do so away. Says which. */
    private boolean unpause() throws IOException {
        try {
            redis.command("CLIENT", "UNPAUSE");
        } catch (RedisErrorException e) {
            if (!e.isAboutLogin()) {
                throw e;
            }
            return false;
        }
        memory.writesHeld(false);
        timer.restart();
        return true;
    }

    private List<Object> askForRightToUnpause() {
        return List.of("ACL", "DRYRUN", accounts.sidecarUser().name(), "CLIENT", "UNPAUSE");
    }

    /** The loss of the right to unpause is the sign that a fence has fallen, so writes then count as held. */
    private void regainRightToUnpause(Object answer) throws IOException {
        if (Replies.text(answer).equals("OK")) {
            return;
        }
        if (!memory.writesHeld()) {
            LOG.warn("The write lease ran out, so writes wait until every voter has renewed it");
            memory.writesHeld(true);
        }
        RedisUser own = accounts.sidecarUser();
        redis.commandOfBytes(Stream.<Object>concat(Stream.of("ACL", "SETUSER", own.name()), own.rules().stream())
                .toList());
    }

    /** Deleting a user closes its connections, which withdraws its vote. */
    private void admit(List<String> users) throws IOException {
        Set<RedisUser> wanted = users.stream()
                .map(user -> WriteLease.voter(user, accounts.loginOf(user).password())
                        .withHashes(accounts.hashesOf(user)))
                .collect(Collectors.toSet());
        if (wanted.equals(voters)) {
            return;
        }
        Stream<List<Object>> dropped = redis.users().stream()
                .filter(user -> user.startsWith(PodContract.VOTE_PREFIX) && !users.contains(PodContract.voterOf(user)))
                .map(user -> List.of("ACL", "DELUSER", user));
        redis.pipeline(Stream.concat(dropped, wanted.stream().map(user -> List.<Object>copyOf(List.of(user.command()))))
                .toList());
        voters = wanted;
    }

    private Set<String> freshVotes() throws IOException {
        List<Object> replies =
                redis.pipeline(List.of(List.of("CLIENT", "LIST", "TYPE", "normal"), List.of("INFO", "server")));
        Info server = Info.parse(Replies.text(replies.getLast()));
        long oldest = server.number("server_time_usec") - SidecarTimings.VOTE_IS_FRESH.toMillis() * 1000;
        return VOTE.matcher(Replies.text(replies.getFirst()))
                .results()
                // Without Redis's clock, a vote that was read in this very second is fresh enough.
                .filter(vote -> server.has("server_time_usec")
                        ? Long.parseLong(vote.group(1)) >= oldest
                        : vote.group(2).equals("0"))
                .map(vote -> PodContract.voterOf(vote.group(3)))
                .collect(Collectors.toSet());
    }
}
