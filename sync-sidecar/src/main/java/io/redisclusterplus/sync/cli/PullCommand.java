package io.redisclusterplus.sync.cli;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.MasterHandoff;
import io.redisclusterplus.sync.fill.UnfitTargetException;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.table.CorruptTableException;
import io.redisclusterplus.sync.fill.transport.LinkServer;
import io.redisclusterplus.sync.fill.transport.Subscribe;
import io.redisclusterplus.sync.fill.transport.TableServer;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.settings.LiveSettings;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Transport;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.PrintWriter;
import java.net.DatagramSocket;
import java.net.SocketException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code rcp-sync pull}. */
@Command(
        name = "pull",
        description = {
            "Fills a Redis from an rcp-sync serve, makes it a replica of the master, and exits.",
            "The Redis's own data is replaced, but only once the whole copy has arrived."
        },
        footer = "%nExample:%n  rcp-sync pull --from source:7379 --redis 127.0.0.1:6379",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:The Redis follows its master and has caught up", "1:It failed", "2:Bad options"})
final class PullCommand implements Callable<Integer> {
    private static final Duration CATCH_UP_SILENCE = Duration.ofSeconds(60);

    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(8);

    @Spec
    private CommandSpec command;

    @Option(names = "--from", paramLabel = "H:P", required = true, description = "The rcp-sync serve to read from.")
    private Address from;

    @Option(names = "--redis", paramLabel = "H:P", required = true, description = "The Redis to fill.")
    private Address redis;

    @Option(
            names = "--transport",
            paramLabel = "tcp|rdma|auto",
            defaultValue = "auto",
            description = "With auto, TCP is used where RDMA does not work, and a lone puller on a fast link has Redis"
                    + " sync directly. With rdma, that is an error.")
    private TransportPolicy transport;

    @Option(
            names = "--master",
            paramLabel = "H:P",
            description = "The master's address as seen from here. By default the source names it.")
    private @Nullable Address master;

    @Option(
            names = "--listen",
            paramLabel = "H:P",
            description = "Where other pullers read from this one. By default a free port on the way to the source.")
    private @Nullable Address listen;

    @Option(
            names = "--wave",
            paramLabel = "N",
            defaultValue = "1",
            description = "How many pullers start together. The table waits up to 5 s for them before it slides.")
    private int wave;

    @Option(names = "--retries", paramLabel = "N", defaultValue = "4", description = "How often to try again.")
    private int retries;

    @Mixin
    private TableOptions table;

    @Mixin
    private SpoolOptions spool;

    @Mixin
    private LoginOptions loginOptions;

    @Override
    public Integer call() throws IOException {
        long started = System.nanoTime();
        long tableBytes = table.tableBytes();
        Login login = loginOptions.login();
        Rdma rdma = transport == TransportPolicy.TCP
                ? new Rdma.Unavailable("it was told to use TCP")
                : table.findRdma(null);
        if (transport == TransportPolicy.RDMA && rdma instanceof Rdma.Unavailable(String reason)) {
            throw new IOException(Rdma.unavailable(reason) + ". Use --transport auto or tcp to do without");
        }
        TableServer tables = new TableServer(rdma, () -> FailoverTimeout.DEFAULT);
        try (Redis local = new Redis(redis, login);
                LinkServer relay = new LinkServer(listen != null ? listen : onTheWayTo(from), login::password)) {
            relay.encrypted(login.tls()).on(Subscribe.class, tables::serve).start();
            Filler.Settings settings = new Filler.Settings(
                    "the puller at " + relay.address(),
                    redis,
                    new LiveSettings(new SettingsWriter()),
                    Filler.Logins.of(login),
                    relay.address().port(),
                    spool.limits(tableBytes, () -> 0));
            Filled filled = fillWithRetries(new Filler(settings, rdma, tables), local);
            if (filled.progress().transport().equals(Optional.of(Transport.DIRECT))) {
                rdma.problem()
                        .ifPresent(why -> command.commandLine().getErr().println("rcp-sync: " + Rdma.unavailable(why)));
            }
            try (Redis followed = new Redis(filled.master(), login)) {
                MasterHandoff.awaitCaughtUp(followed, local, CATCH_UP_SILENCE);
            }
            command.commandLine().getOut().println(filled.describe(redis, System.nanoTime() - started));
        }
        return 0;
    }

    private Filled fillWithRetries(Filler filler, Redis local) throws IOException {
        FormerRole former = FormerRole.of(local);
        PrintWriter err = command.commandLine().getErr();
        long spoiled = 0;
        Duration pause = Duration.ofMillis(250);
        for (int attempt = 0; ; attempt++) {
            FillProgress progress = new FillProgress();
            try (ProgressBar bar = new ProgressBar(progress, err)) {
                DirectPolicy direct = DirectPolicy.of(transport, wave, attempt);
                return new Filled(
                        filler.fill(
                                new Filler.Order(
                                        from, master, transport, direct, wave, spoiled, FailoverTimeout.DEFAULT),
                                progress),
                        progress);
            } catch (IOException e) {
                boolean stopped = Thread.interrupted() || e instanceof InterruptedIOException;
                if (progress.stage() != FillProgress.Stage.WAITING) {
                    former.restore(local);
                }
                if (stopped
                        || attempt >= retries
                        || e instanceof UnfitTargetException
                        || LoginOptions.isAboutLogin(e)) {
                    throw e;
                }
                spoiled = e instanceof CorruptTableException ? progress.generation() : 0;
                // A source that was there is worth waiting for; one that never was is probably a typing error.
                pause = progress.generation() != 0 && pause.toSeconds() == 0
                        ? Duration.ofSeconds(1)
                        : Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
                err.println("rcp-sync: " + e.getMessage() + "; trying again");
                Waits.sleep(pause);
            }
        }
    }

    /** Connecting a datagram socket sends nothing, and shows which own address the route uses. */
    private static Address onTheWayTo(Address source) throws IOException {
        try (DatagramSocket route = new DatagramSocket()) {
            route.connect(source.resolve());
            return new Address(route.getLocalAddress().getHostAddress(), 0);
        } catch (SocketException e) {
            throw new IOException("cannot reach the source at " + source + ": " + e.getMessage(), e);
        }
    }

    private record Filled(Address master, FillProgress progress) {
        String describe(Address redis, long nanos) {
            return "Filled " + redis + " with " + Text.size(progress.loadedBytes()) + progress.describeTransport()
                    + " in " + Math.round(nanos / 1e8) / 10.0
                    + " s. It now follows "
                    + master + ".";
        }
    }
}
