package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends a deleted pod that has missed its SIGTERM. A container's first process ignores that until it has a handler, so a
 * pod that is deleted as it starts would stay for its whole grace period, and keep its name from a new one.
 *
 * <p>An older pod is left to its kubelet. One that is cut off from the API server would only start it again.
 */
public final class SelfTermination {
    private static final Logger LOG = LoggerFactory.getLogger(SelfTermination.class);
    private static final Duration JUST_STARTED = Duration.ofSeconds(20);
    private static final Duration LOOK_EVERY = Duration.ofMillis(200);

    /** Well after the {@link PreStopHook} would have let the signal come. */
    private static final Duration TIME_FOR_SIGNAL = Duration.ofSeconds(8);

    private SelfTermination() {}

    /**
     * Call it at the start. Says whether the sidecar is to exit: it was interrupted, or has told {@code redis} to stop.
     */
    public static boolean await(MemberAgent member, RedisCommands redis) {
        try (redis) {
            for (Deadline young = Deadline.in(JUST_STARTED); !member.terminating(); Thread.sleep(LOOK_EVERY)) {
                if (young.passed()) {
                    return false;
                }
            }
            PreStopHook.awaitUnneeded(
                    MonotonicClock.SYSTEM,
                    member::handingOver,
                    TIME_FOR_SIGNAL,
                    Deadline.in(PodContract.TIME_TO_HAND_OVER));
            LOG.warn("Stopping: the pod was deleted, and no signal has come");
            redis.command("SHUTDOWN");
        } catch (InterruptedException | InterruptedIOException e) {
            // The signal is cleared, or it would cut the sidecar's cleaning up short.
            Thread.interrupted();
        } catch (IOException e) {
            LOG.debug("Redis is gone, or does not stop: {}", e.getMessage());
        }
        return true;
    }
}
