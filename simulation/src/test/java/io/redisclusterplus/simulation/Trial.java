package io.redisclusterplus.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RawConnection;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Does things to a {@link Rig}, and writes down each answer and what has changed in Redis. */
final class Trial implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(60);

    private static final Duration LOOK_EVERY = Duration.ofMillis(20);

    final Rig rig;
    final Observer first;
    final Observer second;

    private final List<String> seen = new ArrayList<>();
    private final Deque<Runnable> cleanUps = new ArrayDeque<>();
    private int writes;

    interface Condition {
        boolean holds() throws IOException;
    }

    /** A connection with a name, which it is known by in {@code CLIENT LIST}. */
    final class Client {
        final String id;

        private final Observer server;
        private final String name;
        private final RawConnection connection;

        private Client(Observer server, String name) throws IOException {
            this.server = server;
            this.name = name;
            connection = rig.connector().open(name, server.address, Login.NONE, PATIENCE);
            atTheEnd(connection::close);
            connection.ask("CLIENT", "SETNAME", name);
            id = connection.ask("CLIENT", "ID").substring(1);
        }

        /** Each is sent when the one before has been answered, or is known to wait. */
        void send(String... commands) throws IOException {
            for (String command : commands) {
                connection.send(List.<String[]>of(command.split(" ")));
                note(name + " sends " + command.replaceAll("\\S*\\d\\S*", "N") + ": " + outcome());
            }
        }

        void write() throws IOException {
            send("SADD writes " + ++writes);
        }

        /** For a command that was left waiting, or to learn that the connection has been closed. */
        void listen() throws IOException {
            note(name + " listens: " + outcome());
        }

        private String outcome() {
            try {
                await(
                        name + " to be answered or to wait",
                        () -> connection.answersWithin(LOOK_EVERY) || server.blocks(name));
                if (!connection.answersWithin(LOOK_EVERY)) {
                    return "waits";
                }
                connection.answer(name);
                return "answered";
            } catch (RedisErrorException e) {
                return e.reply().split(" ")[0];
            } catch (IOException e) {
                return "closed";
            }
        }
    }

    Trial(Rig rig) {
        this.rig = rig;
        first = observe(rig.first());
        second = observe(rig.second());
    }

    private Observer observe(Address address) {
        Observer observer = new Observer(rig, address);
        atTheEnd(observer.redis::close);
        return observer;
    }

    Client connect(Observer server, String name) throws IOException {
        return new Client(server, name);
    }

    void note(String event) throws IOException {
        seen.add(event);
        first.changes().forEach(change -> seen.add("    first: " + change));
        second.changes().forEach(change -> seen.add("    second: " + change));
    }

    void await(String what, Condition condition) throws IOException {
        for (Deadline deadline = rig.clock().in(PATIENCE);
                !condition.holds();
                rig.clock().sleep(LOOK_EVERY)) {
            assertThat(deadline.passed())
                    .as("gave up waiting for %s, after%n%s", what, String.join("\n", seen))
                    .isFalse();
        }
    }

    /** With no note, since a real replica connects while it would be looked at. */
    void link(Observer replica, Observer master) throws IOException {
        replica.redis.command("REPLICAOF", master.address.host(), Integer.toString(master.address.port()));
        awaitCaughtUp(replica, master);
    }

    void awaitCaughtUp(Observer replica, Observer master) throws IOException {
        await(
                "the replica to catch up",
                () -> replica.redis.info().linkUp()
                        && replica.redis.info().offset() == master.redis.info().offset());
    }

    /** For a write whose effect on a replica comes a little later. */
    void writeUnnoted(Observer master) throws IOException {
        master.redis.command("SADD", "writes", Integer.toString(++writes));
    }

    void atTheEnd(Runnable cleanUp) {
        cleanUps.push(cleanUp);
    }

    List<String> seen() {
        return seen;
    }

    @Override
    public void close() {
        cleanUps.forEach(Runnable::run);
    }
}
