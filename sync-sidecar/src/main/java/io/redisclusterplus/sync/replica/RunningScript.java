package io.redisclusterplus.sync.replica;

import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.text.Text;
import java.io.IOException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends the script or function that a Redis is stuck in. */
public final class RunningScript {
    private static final Logger LOG = LoggerFactory.getLogger(RunningScript.class);

    private RunningScript() {}

    /** Says whether the script is over. Redis refuses to end one that has written. */
    public static boolean endUnlessItWrote(RedisCommands redis) throws IOException {
        LOG.warn("Ending the running script, because it holds up a change of master or of pod");
        return redis.pipelineWithErrors(List.of(List.of("SCRIPT", "KILL"), List.of("FUNCTION", "KILL"))).stream()
                .noneMatch(
                        reply -> reply instanceof Exception e && Text.reason(e).startsWith("UNKILLABLE"));
    }

    /** For a master that has been replaced. What the script wrote is in no other member, and is given up anyway. */
    public static void endAtAnyCost(RedisCommands redis) throws IOException {
        if (!endUnlessItWrote(redis)) {
            redis.command("SHUTDOWN", "NOSAVE", "NOW");
        }
    }
}
