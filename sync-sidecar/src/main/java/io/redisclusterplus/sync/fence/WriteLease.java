package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.wire.RedisUser;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A master's right to write for a while, enforced by stock Redis itself. This class has its commands.
 *
 * <p>A vote is a connection to the master on which a voter has sent a blocking read that nothing will ever answer,
 * followed by the <em>fence</em>: pause writes for good, and take the right to unpause away from the master's sidecar.
 * Redis holds those commands until the read times out. To renew, the voter casts another vote and, once that is
 * confirmed, withdraws the old one. So:
 *
 * <ul>
 *   <li>A master that is cut off from any voter holds its writes, with no help from its sidecar or the operator.
 *   <li>So does one that was merely slow, which harms nobody: {@link WriteGate} lifts the fence when it has new votes.
 *   <li>An order to lift it that was on its way when the fence fell is refused.
 *   <li>A voter that crashes closes its connections, which withdraws the vote and stops nobody.
 * </ul>
 *
 * <p>A pause holds back no reply that Redis has already made, and Redis serves timeouts at the end of each turn of its
 * event loop, just before it sends that turn's replies. That matters when the master stalls:
 *
 * <ul>
 *   <li>Within a turn, as in a slow command, it answers only clients that were waiting when the turn began.
 *   <li>While it waits for clients, it wakes up to its timeouts.
 *   <li>Between the two, it wakes up to all that was sent meanwhile, and runs it. A voter that knows of a successor has
 *       by then sent {@link #closeClients}, which drops those replies. If no voter could reach the master, the vote
 *       itself does that: see {@link #closeClientsIfFrozenAndCutOff}.
 * </ul>
 */
final class WriteLease {
    /** A {@code min-replicas-to-write} that refuses every write, since no group has this many replicas. */
    static final String REFUSING = "999999";

    static final String NAME_PREFIX = "vote-at-";

    private static final String KEY = "rcp:permit";
    private static final Duration FOR_EVER = Duration.ofDays(3650);

    private static final String RIGHTS = "~" + KEY
            + " +info +xread +watch +eval +set +del +multi +exec +client|setname +client|kill +config|set"
            + " +client|id +client|no-evict +client|pause +client|unpause +client|unblock +acl|setuser +acl|deluser";

    /** The time that Redis has spent in the turns that it has finished, in microseconds. It is new in Redis 7.2. */
    private static final String LOOP_TIME = "eventloop_duration_sum";

    /**
     * Finished turns can add up to more than the term only if one stalled after it had served its timeouts. A master
     * that then heard from a replica is not cut off, as after a stall of its disk.
     */
    private static final String TOUCH_IF_FROZEN_AND_CUT_OFF = """
            #!lua flags=allow-oom
            local info = redis.call('INFO', 'stats', 'replication')
            if tonumber(info:match('%s:(%%d+)')) > tonumber(ARGV[1]) and not info:find(',lag=[01]%%D') then
              redis.set_repl(redis.REPL_NONE)
              redis.call('SET', KEYS[1], '')
              redis.call('DEL', KEYS[1])
            end
            """.formatted(LOOP_TIME);

    private WriteLease() {}

    static RedisUser voter(String name, String password) {
        return RedisUser.withPassword(name, password, RIGHTS);
    }

    /** The user for one vote of that voter. */
    static String userForOneVote(String voter, long unique) {
        return voter + "." + Long.toUnsignedString(unique);
    }

    static String[] holdWrites() {
        return words("CLIENT", "PAUSE", FOR_EVER.toMillis(), "WRITE");
    }

    static String[] refuseWrites() {
        return words("CONFIG", "SET", "min-replicas-to-write", REFUSING, "min-replicas-max-lag", 10);
    }

    /** Refuses writes, and closes every connection, this one too. */
    static List<String[]> closeClients() {
        return List.of(
                refuseWrites(),
                words("CLIENT", "KILL", "TYPE", "pubsub"),
                words("CLIENT", "KILL", "TYPE", "normal", "SKIPME", "no"));
    }

    /** A vote begins with this, made just after {@code master} was taken. Its answer confirms the vote. */
    static String[] name(Info master, LeaseTimes times) {
        long date = master.number("server_time_usec") + micros(times.delay().minus(SidecarTimings.VOTE_IS_FRESH));
        return words("CLIENT", "SETNAME", NAME_PREFIX + date);
    }

    static String[] block(Duration time) {
        return words("XREAD", "BLOCK", time.toMillis(), "STREAMS", KEY, "$");
    }

    /** {@code outlasted} are the connections of earlier votes that could still pass for fresh when this one ends. */
    static List<String[]> fence(String sidecarUser, List<Long> outlasted) {
        return Stream.concat(
                        Stream.of(holdWrites(), words("ACL", "SETUSER", sidecarUser, "-client|unpause")),
                        outlasted.stream().map(id -> words("CLIENT", "KILL", "ID", id)))
                .toList();
    }

    /**
     * Puts a check around a fence. Redis has one conditional, a transaction that a touched key calls off. So the first
     * transaction ends this connection unless the script has touched the key, and only then does the second run. If the
     * script is refused, so are writes. If transactions are, neither runs.
     */
    static List<String[]> closeClientsIfFrozenAndCutOff(
            List<String[]> fence, long connection, Info master, LeaseTimes times) {
        if (!master.has(LOOP_TIME)) {
            return fence;
        }
        long limit = master.number(LOOP_TIME) + micros(times.term().plus(times.margin()));
        // An earlier pause would hold the script, and the fence behind it. No other client runs before the new pause.
        List<String[]> commands = new ArrayList<>(List.of(
                words("CLIENT", "UNPAUSE"),
                words("WATCH", KEY),
                words("EVAL", TOUCH_IF_FROZEN_AND_CUT_OFF, 1, KEY, limit)));
        commands.addAll(fence);
        commands.addAll(List.of(
                words("MULTI"),
                words("CLIENT", "KILL", "ID", connection, "SKIPME", "no"),
                words("EXEC"),
                words("MULTI")));
        commands.addAll(closeClients());
        commands.add(words("EXEC"));
        return commands;
    }

    private static long micros(Duration time) {
        return time.toMillis() * 1000;
    }

    static String[] words(Object... parts) {
        return Stream.of(parts).map(Object::toString).toArray(String[]::new);
    }
}
