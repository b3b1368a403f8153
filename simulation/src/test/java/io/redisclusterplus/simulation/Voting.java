package io.redisclusterplus.simulation;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RawConnection;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.fence.WriteGate;
import io.redisclusterplus.sync.replica.MemberStateStore;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;

/** The real voter and the real gate, at work on the first Redis of a {@link Trial}. It begins with a promotion. */
final class Voting {
    /** No vote runs out because the machine is slow. */
    static final FailoverTimeout UNHURRIED = new FailoverTimeout(4);

    private static final String USER = PodContract.VOTE_PREFIX + "voter";

    private final Trial trial;
    private final Observer server;
    private final Assignment.Master master;
    private final Voter voter;
    private final WriteGate gate;

    /** With {@code frozen}, each vote finds that Redis's turns have taken far longer than its term. */
    Voting(Trial trial, GroupToken token, boolean frozen) throws IOException {
        this.trial = trial;
        server = trial.first;
        Rig rig = trial.rig;
        MemberStateStore memory = new MemberStateStore(new Host.MemoryFile());
        RedisCommands local = rig.connector().commands(rig.first(), token::login, Trial.PATIENCE);
        trial.atTheEnd(local::close);
        master = new Assignment.Master(rig.first(), rig.first(), local.info().runId(), 1, null);
        gate = new WriteGate(rig.clock(), local, token, memory);
        voter = new Voter(
                rig.clock(), frozen ? new Backdating(rig.connector()) : rig.connector(), rig.threads(), token, memory);
        trial.atTheEnd(voter::close);
        gate.promote(assignment(master, UNHURRIED));
        trial.note("a promotion");
    }

    private static Assignment assignment(Assignment.Master master, FailoverTimeout timeout) {
        Assignment.Tuning tuning = new Assignment.Tuning(TransportPolicy.AUTO, 10, List.of(), Map.of(), null, null);
        return Assignment.to("voter", 1, tuning.with(timeout))
                .master(master)
                .voters(List.of(USER))
                .vote(USER)
                .build();
    }

    /** Votes until the gate has let writes through. */
    void open(FailoverTimeout timeout) throws IOException {
        Assignment assignment = assignment(master, timeout);
        voter.assign(assignment);
        trial.await(
                "the gate to open",
                () -> gate.lead(assignment, OptionalLong.of(trial.rig.clock().nanoTime())) == WriteGate.State.OPEN);
    }

    /** Votes are then cast under users of their own. The voter has its spare connections by its first renewal. */
    void reachMaxClients() throws IOException {
        awaitVotes(2);
        server.redis.command("CONFIG", "SET", "maxclients", "1");
        trial.await(
                "a vote under a user of its own",
                () -> server.votesInPlace().stream()
                        .anyMatch(vote -> !vote.user().equals(USER)));
    }

    void awaitRenewals() throws IOException {
        awaitVotes(3);
        trial.note("two renewals");
    }

    /** Until that many have been seen, and all but the last are withdrawn. */
    private void awaitVotes(int count) throws IOException {
        Set<Observer.Named> seen = new HashSet<>();
        trial.await(count + " votes", () -> {
            List<Observer.Named> inPlace = server.votesInPlace();
            seen.addAll(inPlace);
            return seen.size() >= count && inPlace.size() == 1;
        });
    }

    void withdraw() throws IOException {
        voter.close();
        trial.await(
                "the voter's connections to close",
                () -> server.clients().stream()
                        .noneMatch(client -> client.user().startsWith(USER)));
        trial.note("the withdrawal");
    }

    /** Votes, and then stops renewing. */
    void runOut(boolean atMaxClients) throws IOException {
        open(FailoverTimeout.DEFAULT);
        awaitVotes(2);
        if (atMaxClients) {
            reachMaxClients();
        }
        voter.assign(assignment(null, FailoverTimeout.DEFAULT));
        trial.await("the last vote to run out", () -> server.votesInPlace().isEmpty());
        trial.note("the end of the last vote");
    }

    void learnOfASuccessor() throws IOException {
        voter.assign(assignment(
                new Assignment.Master(PodContract.NOWHERE, PodContract.NOWHERE, "another", 2, null), UNHURRIED));
        trial.await("the clients to be closed", () -> server.clients().isEmpty());
        trial.note("word of a successor");
    }

    /** Tells a voter that Redis's turns have taken less time than they have, so the rest seems to have passed since. */
    private record Backdating(RedisConnector real) implements RedisConnector {
        @Override
        public RedisCommands commands(Address address, Supplier<Login> login, Duration timeout) {
            return real.commands(address, login, timeout);
        }

        @Override
        public RawConnection open(String what, Address address, Login login, Duration timeout) throws IOException {
            return new Backdated(real.open(what, address, login, timeout));
        }
    }

    private record Backdated(RawConnection real) implements RawConnection {
        @Override
        public String ask(String... words) throws IOException {
            return real.ask(words).replaceFirst("(eventloop_duration_sum:)\\d+", "$1-600000000");
        }

        @Override
        public void send(List<String[]> commands) throws IOException {
            real.send(commands);
        }

        @Override
        public String answer(String command) throws IOException {
            return real.answer(command);
        }

        @Override
        public boolean answersWithin(Duration time) throws IOException {
            return real.answersWithin(time);
        }

        @Override
        public void checkOpen() throws IOException {
            real.checkOpen();
        }

        @Override
        public void close() {
            real.close();
        }
    }
}
