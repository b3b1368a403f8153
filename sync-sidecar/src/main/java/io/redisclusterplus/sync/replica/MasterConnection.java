package io.redisclusterplus.sync.replica;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RawConnection;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.settings.ClientLimit;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A replica's sidecar's standing connection to the master's Redis. The member's loop waits only briefly for an answer,
 * and a later turn picks it up. So a slow master is still heard, and at {@code maxclients} the connection is not lost.
 */
public final class MasterConnection implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MasterConnection.class);
    private static final Duration WAIT = Duration.ofSeconds(1);
    private static final Duration GIVE_UP = Duration.ofSeconds(20);
    private static final String[] INFO = {"INFO", "server", "clients", "replication"};

    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final GroupToken token;
    private @Nullable Open open;
    private OptionalLong busyAt = OptionalLong.empty();

    /**
     * What the Redis at the master's address said of itself.
     *
     * @param nodeId its id in Redis Cluster, or "" outside one
     * @param late it was asked on an earlier turn
     */
    public record Answer(Info info, String nodeId, long askedAt, boolean late) {}

    private static final class Open {
        final Address address;
        final RawConnection connection;

        /** To go with the next question. */
        final List<String[]> first = new ArrayList<>();

        int unanswered;
        long askedAt;

        Open(Address address, RawConnection connection) {
            this.address = address;
            this.connection = connection;
        }
    }

    MasterConnection(MonotonicClock clock, RedisConnector connector, GroupToken token) {
        this.clock = clock;
        this.connector = connector;
        this.token = token;
    }

    /** Empty if it has not answered yet, or is not of this group. */
    public Optional<Answer> ask(Address address, Assignment assignment) {
        Assignment.Tuning tuning = assignment.tuning();
        // The member's loop waits here, and must come round to see that the lag limit has passed.
        Duration wait = Collections.min(List.of(
                tuning.timeout().scale(WAIT),
                Duration.ofSeconds(tuning.maxLagSeconds()).dividedBy(2)));
        try {
            return exchange(connect(address, wait), assignment, wait);
        } catch (IOException e) {
            LOG.debug("The master does not answer: {}", e.getMessage());
            if (open != null && e instanceof RedisErrorException refusal && refusal.isBusy()) {
                busyAt = OptionalLong.of(open.askedAt);
            } else if (!(e instanceof RedisErrorException refusal)
                    || refusal.isAboutLogin()
                    || refusal.isAtMaxClients()) {
                close();
            }
            return Optional.empty();
        }
    }

    /** When the master was last seen in a script, and so taking no writes. */
    public OptionalLong busyAt() {
        return busyAt;
    }

    private Open connect(Address address, Duration wait) throws IOException {
        if (open == null || !open.address.equals(address)) {
            close();
            Login login = token.login();
            open = new Open(address, connector.open("the master", address, login, wait));
            open.first.add(new String[] {"AUTH", login.user(), login.password()});
        }
        return open;
    }

    private Optional<Answer> exchange(Open master, Assignment assignment, Duration wait) throws IOException {
        boolean late = master.unanswered > 0;
        if (!late) {
            List<String[]> commands = new ArrayList<>(master.first);
            master.first.clear();
            if (assignment.shard() != null) {
                commands.add(new String[] {"CLUSTER", "MYID"});
            }
            commands.add(INFO);
            master.unanswered = commands.size();
            master.askedAt = clock.nanoTime();
            master.connection.send(commands);
        }
        if (!master.connection.answersWithin(late ? Duration.ZERO : wait)) {
            if (clock.nanoTime() - master.askedAt
                    > assignment.tuning().timeout().stretch(GIVE_UP).toNanos()) {
                close();
            }
            return Optional.empty();
        }
        int count = master.unanswered;
        master.unanswered = 0;
        List<String> answers = master.connection.answers("INFO", count);
        Info info = Info.parse(answers.getLast());
        // The master's own sidecar may be the one that cannot get in.
        ClientLimit.raised(info, assignment).ifPresent(limit -> SettingsWriter.raiseClientLimit(master.first, limit));
        return Optional.of(
                new Answer(info, assignment.shard() == null ? "" : answers.get(count - 2), master.askedAt, late));
    }

    @Override
    public void close() {
        if (open != null) {
            open.connection.close();
            open = null;
        }
    }
}
