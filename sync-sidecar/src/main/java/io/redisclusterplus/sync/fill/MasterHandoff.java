package io.redisclusterplus.sync.fill;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.time.Duration;

/** Points a Redis at its real master, once it is known that a partial resync will do. */
public final class MasterHandoff {
    private static final Duration LOOK_EVERY = Duration.ofMillis(5);

    private MasterHandoff() {}

    /** Returns when the link is up. */
    public static void to(MonotonicClock clock, Address master, Login login, RedisCommands local, Duration patience)
            throws IOException {
        if (local.info("replication").masterAddress().equals(master)) {
            // Naming the same master again does nothing, and Redis's own next try is up to a second away.
            local.replicaOf(PodContract.NOWHERE);
        }
        SettingsWriter.replicate(local, master, login);
        Deadline deadline = clock.in(patience);
        while (!local.info("replication").linkedTo(master)) {
            if (deadline.passed()) {
                throw new IOException("Redis did not get its link to the master at " + master + " up within "
                        + patience.toSeconds() + " s; its log says why");
            }
            clock.sleep(LOOK_EVERY);
        }
    }

    /** Returns when the local Redis has everything that the master had when this was called. */
    public static void awaitCaughtUp(RedisCommands master, RedisCommands local, Duration silence) throws IOException {
        long target = master.info("replication").offset();
        long reached = -1;
        Deadline deadline = Deadline.in(silence);
        for (long offset; (offset = local.info("replication").offset()) < target; reached = offset) {
            if (offset > reached) {
                deadline = Deadline.in(silence);
            } else if (deadline.passed()) {
                throw new IOException("Redis stopped " + Text.size(target - offset) + " behind its master");
            }
            Waits.sleep(LOOK_EVERY);
        }
    }
}
