package io.redisclusterplus.proxy.topology;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.proxy.spec.CommandTable;
import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps asking the server at one address about itself, on its own thread, so that a silent one delays no other. */
final class InstanceProbe {
    private static final Logger LOG = LoggerFactory.getLogger(InstanceProbe.class);

    final Address address;

    /** Which of a server's several addresses is used: the one of lowest rank. Guarded by {@link Discovery}. */
    int rank = Integer.MAX_VALUE;

    /** When a seed or another server last gave this address. Guarded by {@link Discovery}. */
    long namedAt;

    private final Discovery discovery;
    private final Thread thread;
    private volatile @Nullable Observation seen;
    private volatile String trouble = "";
    private volatile boolean urgent;
    private volatile boolean closed;

    private @Nullable ProbeConnection connection;
    private @Nullable RedisInstance instance;
    private boolean cluster;
    private @Nullable SlotClaim ownership;
    private long surveyedAt;
    private long commandCount;

    InstanceProbe(Address address, Discovery discovery) {
        this.address = address;
        this.discovery = discovery;
        thread = Thread.ofPlatform().daemon().name("probe " + address).unstarted(this::run);
    }

    void start() {
        thread.start();
    }

    /** The last answer, however old. */
    @Nullable
    Observation seen() {
        return seen;
    }

    /** Why the last question failed; "" when it did not. */
    String trouble() {
        return trouble;
    }

    /** Asks again now; with {@code slots}, for the slots too. */
    void refreshSoon(boolean slots) {
        if (slots) {
            urgent = true;
        }
        if (trouble.isEmpty()) {
            LockSupport.unpark(thread);
        }
    }

    void close() {
        closed = true;
        LockSupport.unpark(thread);
    }

    private void run() {
        while (!closed) {
            try {
                poll();
                trouble = "";
            } catch (IOException | RuntimeException e) {
                fail(e);
            }
            discovery.update();
            LockSupport.parkNanos(ProxyTimings.PROBE_EVERY);
        }
        disconnect(true);
    }

    private void poll() throws IOException {
        long at = Ticks.now();
        if (instance != null && instance.askedAt == 0) {
            instance.askedAt = at;
        }
        ProbeConnection server = connection == null ? connect() : connection;
        RedisInstance asked = requireNonNull(instance);
        Info info = Info.parse(server.ask("INFO", "replication").text());
        boolean survey = at - surveyedAt > Ticks.SECOND;
        Observation before = seen;
        if (cluster && (survey || urgent || before == null || before.master() != info.isMaster())) {
            urgent = false;
            ClusterNodes nodes =
                    ClusterNodes.parse(server.ask("CLUSTER", "NODES").text());
            ownership = SlotClaim.of(asked, nodes);
            asked.movesSlots = nodes.myself().open().stream().findAny().isPresent();
        }
        Observation observation = Observation.of(asked, at, info, ownership);
        if (survey) {
            surveyedAt = at;
            learnCommands(server, asked);
        }
        seen = observation;
        asked.answeredAt = at;
        asked.askedAt = 0;
        asked.down = false;
    }

    private ProbeConnection connect() throws IOException {
        if (!discovery.allows(address)) {
            throw new IOException("it is no longer an address of a --backend");
        }
        ProbeConnection server = new ProbeConnection(address, discovery.access());
        connection = server;
        Info info = Info.parse(server.ask("INFO").text());
        String runId = info.runId();
        if (instance == null || !instance.runId().equals(runId)) {
            if (instance != null) {
                instance.down = true;
            }
            instance = new RedisInstance(address, runId);
        }
        cluster = info.number("cluster_enabled") == 1;
        ownership = null;
        surveyedAt = 0;
        commandCount = 0;
        return server;
    }

    /** The list is long, so it is read again only when a module has changed its length. */
    private void learnCommands(ProbeConnection server, RedisInstance asked) throws IOException {
        if (!discovery.wantsCommandsOf(asked)) {
            commandCount = 0;
            return;
        }
        long count = server.ask("COMMAND", "COUNT").number();
        if (count != commandCount) {
            discovery.learn(new CommandTable(server.ask("COMMAND").elements()));
            commandCount = count;
        }
    }

    private void fail(Exception failure) {
        String reason = requireNonNullElse(failure.getMessage(), failure.toString());
        boolean busy = reason.startsWith("BUSY") || reason.startsWith("LOADING");
        if (!reason.equals(trouble) && (instance == null || !instance.down)) {
            LOG.info("{} does not answer: {}", address, reason);
        }
        trouble = reason;
        disconnect(!busy && !(failure instanceof SocketTimeoutException));
    }

    private void disconnect(boolean gone) {
        if (connection != null) {
            connection.close();
            connection = null;
        }
        if (gone && instance != null) {
            instance.down = true;
        }
    }
}
