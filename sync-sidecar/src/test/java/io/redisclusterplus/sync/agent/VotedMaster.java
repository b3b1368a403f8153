package io.redisclusterplus.sync.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.FaultyLink;
import io.redisclusterplus.testkit.Freeze;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.MemberReport.Vote;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** A master and its one voter, on real Redis. The voter reaches the master through a link that can be stalled. */
@Timeout(240)
@Execution(ExecutionMode.CONCURRENT)
abstract class VotedMaster {
    static final GroupIdentity GROUP = new GroupIdentity("ours", "token");

    private Freeze frozen;

    @TempDir
    Path folder;

    @AutoClose
    Pod master;

    @AutoClose
    Pod voter;

    @AutoClose
    FaultyLink way;

    Assignment.Master direct;
    Assignment.Master byTheLink;
    private final List<AutoCloseable> opened = new CopyOnWriteArrayList<>();

    @BeforeEach
    void startGroup() throws IOException {
        master = new Pod(GROUP, folder, null, null, mastersSettings());
        voter = new Pod(GROUP, folder);
        way = new FaultyLink(master.redis.port());
        direct = master.asMaster(1);
        byTheLink =
                new Assignment.Master(new Address("127.0.0.1", way.port()), direct.sidecar(), direct.runId(), 1, null);
        master.assignVoters(1, direct, voter);
        voter.assignVoters(1, byTheLink, voter);
        awaitWritable();
        awaitVote(Vote.State.RENEWING);
        voter.awaitReady(true);
    }

    String[] mastersSettings() {
        return new String[0];
    }

    @AfterEach
    void closeClients() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
    }

    <T extends AutoCloseable> T untilTheEnd(T closeable) {
        opened.add(closeable);
        return closeable;
    }

    Jedis client() {
        return untilTheEnd(master.redis.connect());
    }

    void awaitWritable() {
        Eventually.waiting("a write")
                .ignoreExceptionsInstanceOf(JedisException.class)
                .until(() -> master.report().redis() != null
                        && master.report().redis().writable()
                        && master.redis.ask(jedis -> jedis.set("k", "v")).equals("OK"));
    }

    void awaitVote(Vote.State state) {
        Eventually.holds("the vote to be " + state, () -> voter.report().vote().state() == state);
    }

    void freezeMaster() {
        frozen = master.redis.freeze();
    }

    void promoteVoter() throws IOException {
        voter.assign(2, null, null);
        awaitVote(Vote.State.LAPSED);
        voter.assign(3, voter.asMaster(3), null);
        Eventually.holds("its successor", () -> voter.report().redis().writable());
    }

    void thawMaster() {
        frozen.close();
    }

    /** Repeats a step on a connection of its own until that is closed. */
    void keep(Consumer<Jedis> step) {
        Jedis jedis = client();
        Thread thread = Thread.ofPlatform().daemon().start(() -> {
            try {
                while (!Thread.currentThread().isInterrupted()) {
                    step.accept(jedis);
                }
            } catch (JedisException e) {
                // Closed.
            }
        });
        opened.addFirst(() -> {
            thread.interrupt();
            thread.join();
        });
    }

    /** Writes until longer than two votes have passed by Redis's own clock. Any error or closing fails it. */
    static void assertWritesGoOn(Jedis client) {
        long until = Long.parseLong(client.time().getFirst()) + 5;
        Eventually.waiting("some seconds of writes")
                .ignoreNoExceptions()
                .until(() ->
                        client.incr("n") > 0 && Long.parseLong(client.time().getFirst()) > until);
    }

    /** A client that is logged in, and whose answers can be looked for without waiting. */
    Socket rawClient() throws IOException {
        Socket client = untilTheEnd(new Socket("127.0.0.1", master.redis.port()));
        send(client, "AUTH password");
        assertThat(client.getInputStream().readNBytes(5)).asString().isEqualTo("+OK\r\n");
        return client;
    }

    static void send(Socket client, String command) throws IOException {
        client.getOutputStream().write((command + "\r\n").getBytes(UTF_8));
    }

    /** The first line, or "closed". */
    static String answerOn(Socket client) throws IOException {
        try {
            return requireNonNullElse(
                    new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8)).readLine(), "closed");
        } catch (SocketException e) {
            return "closed";
        }
    }
}
