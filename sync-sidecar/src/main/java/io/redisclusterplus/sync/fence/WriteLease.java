package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.FailoverTimeout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A master's permit to write, enforced by stock Redis itself.
 *
 * <p>A vote is a connection to the master on which a voter has sent a blocking read that nothing will ever answer,
 * followed by the commands of the <em>fence</em>: refuse writes, and close every client. Redis holds those commands
 * until the read times out. To renew, the voter opens another such connection and closes the old one. So:
 *
 * <ul>
 *   <li>A master that is cut off from any voter fences itself, with no help from its sidecar or the operator.
 *   <li>A master that was frozen runs the fence when it wakes, before it sends any reply: Redis serves timeouts ahead
 *       of its output. Writes that were waiting in its sockets are never acknowledged.
 *   <li>A voter that crashes closes its connection, which withdraws the vote and stops nobody.
 * </ul>
 *
 * One slow command also makes every timeout late, and closing all clients for that would be absurd. So a script looks
 * first: if the timeout is late and Redis spent the time computing, it touches a watched key, which calls the fence
 * off, and the voter gets one more second to renew.
 *
 * <p>The times are those of a {@link FailoverTimeout} of one second. Each vote carries all of its own, scaled by its
 * voter, and the master goes by those. So the two never have to agree on the timeout, and it can change at any moment.
 */
public final class WriteLease {
    /** How long a vote lasts. */
    static final Duration TERM = Duration.ofMillis(2500);

    /** A vote that took longer than this to reach Redis does not count towards lifting a fence. */
    static final Duration MAX_DELAY = Duration.ofSeconds(1);

    /** Redis looks at its timeouts at least this often, or before any reply. */
    static final Duration MARGIN = Duration.ofMillis(150);

    /** No group has this many replicas. */
    static final String FENCED = "999999";

    static final String NAME_PREFIX = "vote-at-";

    private static final String KEY = "rcp:permit";
    private static final Duration AFTER_SLOW_COMMAND = Duration.ofSeconds(1);

    /** More CPU than a busy Redis can use between two renewals, so a freeze under load is not taken for work. */
    private static final double SLOW_COMMAND_CPU_SECONDS = 0.7;

    private static final String CALL_OFF_AFTER_SLOW_COMMAND = """
            #!lua flags=allow-oom
            local info = redis.call('INFO', 'cpu')
            local function seconds(field) return tonumber(info:match(field .. ':([%d.]+)') or 0) or 0 end
            local cpu = seconds('used_cpu_sys_main_thread') + seconds('used_cpu_user_main_thread')
            local now = redis.call('TIME')
            if cpu > tonumber(ARGV[1]) and now[1] * 1000000 + now[2] > tonumber(ARGV[2]) then
              redis.set_repl(redis.REPL_NONE)
              redis.call('SET', KEYS[1], '')
              redis.call('DEL', KEYS[1])
            end
            """;

    private WriteLease() {}

    /** The settings that make a master refuse writes. */
    static String[] refuseWrites() {
        return new String[] {"CONFIG", "SET", "min-replicas-to-write", FENCED, "min-replicas-max-lag", "10"};
    }

    /** Closes the connection that runs it too, and with it all other votes. */
    static List<String[]> fence() {
        return List.of(refuseWrites(), new String[] {"CLIENT", "KILL", "TYPE", "pubsub"}, new String[] {
            "CLIENT", "KILL", "TYPE", "normal", "SKIPME", "no"
        });
    }

    /** The commands of a vote, made just after {@code master} was taken. Only the first is answered. */
    static List<String[]> vote(Info master, FailoverTimeout timeout) {
        long micros = master.number("server_time_usec");
        double cpu = master.decimal("used_cpu_sys_main_thread") + master.decimal("used_cpu_user_main_thread");
        boolean canTellSlowCommand = Stream.of(
                        "server_time_usec", "used_cpu_sys_main_thread", "used_cpu_user_main_thread")
                .allMatch(master::has);
        // A master takes a vote for fresh until MAX_DELAY after the time in its name, so a longer delay goes into that.
        long dated = micros + timeout.scale(MAX_DELAY).minus(MAX_DELAY).toMillis() * 1000;
        Duration term = timeout.scale(TERM);
        List<String[]> commands = new ArrayList<>();
        commands.add(new String[] {"CLIENT", "SETNAME", NAME_PREFIX + dated});
        commands.add(block(term));
        commands.add(new String[] {"WATCH", KEY});
        commands.add(new String[] {
            "EVAL",
            CALL_OFF_AFTER_SLOW_COMMAND,
            "1",
            KEY,
            canTellSlowCommand ? Double.toString(cpu + SLOW_COMMAND_CPU_SECONDS * timeout.seconds()) : "1e18",
            Long.toString(micros + term.toMillis() * 1000)
        });
        commands.add(new String[] {"MULTI"});
        commands.addAll(fence());
        commands.add(new String[] {"EXEC"});
        commands.add(block(timeout.scale(AFTER_SLOW_COMMAND)));
        commands.addAll(fence());
        return commands;
    }

    private static String[] block(Duration time) {
        return new String[] {"XREAD", "BLOCK", Long.toString(time.toMillis()), "STREAMS", KEY, "$"};
    }

    /** The rights of a voter's user. */
    static String rights() {
        return "~" + KEY
                + " +info +time +xread +watch +eval +set +del +multi +exec +client|setname +client|kill +config|set";
    }
}
