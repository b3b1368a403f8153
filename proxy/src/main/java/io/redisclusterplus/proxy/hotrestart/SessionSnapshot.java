package io.redisclusterplus.proxy.hotrestart;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.Unpooled;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.unix.FileDescriptor;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.commands.clients.ClientLogin;
import io.redisclusterplus.proxy.commands.pubsub.Topic;
import io.redisclusterplus.proxy.commands.tracking.ClientTracking;
import io.redisclusterplus.proxy.connection.ClientConnection;
import io.redisclusterplus.proxy.connection.Worker;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.routing.Pipeline;
import io.redisclusterplus.proxy.session.ClientSession;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * All that another process needs to go on with a client. Processes of different versions exchange it as JSON, so a
 * field may be added but not renamed.
 *
 * @param unread what was read from the client and not yet run
 */
public record SessionSnapshot(
        Profile profile, boolean loggedIn, ClientLogin.Label label, String unread, List<Line> lines, Modes modes) {
    /**
     * What the client has turned on.
     *
     * @param muted it has sent CLIENT REPLY OFF
     * @param caches it is sent invalidations, of which some may be lost in the move
     */
    public record Modes(boolean muted, boolean monitoring, boolean caches, ClientTracking.@Nullable State tracking) {}

    /**
     * A link of the client's own, which moves with it so that no message or popped element is lost.
     *
     * @param server the run id of the Redis at its other end
     * @param id the server's CLIENT ID for it
     * @param unread the start of a reply
     * @param blocked the command that the server is holding; empty when the link carries {@code topics}
     */
    public record Line(String server, long id, String unread, List<String> blocked, List<Topic> topics) {}

    /**
     * Sends a client to another process, unless a reply or request is on its way, and says whether it has gone. The
     * sender gets the client's socket, then one for each line, and says whether the other process has them.
     */
    public static boolean send(ClientConnection client, BiPredicate<SessionSnapshot, List<FileDescriptor>> sender) {
        ClientSession session = client.session();
        Caller caller = session.caller;
        PendingRequest blocked = caller.pipeline.blocked();
        Map<BackendLink, List<Topic>> feeds =
                session.hasFeeds() ? session.subscriptions().settled() : Map.of();
        caller.out.flush();
        if (feeds == null || (blocked == null && !caller.pipeline.isEmpty()) || caller.out.backlog() > 0) {
            return false;
        }
        Map<BackendLink, Line> lines = new LinkedHashMap<>();
        feeds.forEach((link, topics) -> lines.put(link, line(link, List.of(), topics)));
        if (blocked != null) {
            BackendLink link = requireNonNull(caller.links.leased());
            lines.put(link, line(link, blocked.command.words(), List.of()));
        }
        List<FileDescriptor> sockets = new ArrayList<>(List.of(client.channel().fd()));
        lines.keySet().forEach(link -> sockets.add(link.channel().fd()));
        SessionSnapshot snapshot = new SessionSnapshot(
                caller.profile(),
                session.login.isLoggedIn(),
                session.login.label,
                new String(session.reader.unread(), ISO_8859_1),
                List.copyOf(lines.values()),
                new Modes(
                        caller.out.isMuted(),
                        session.monitor.isOn(),
                        session.invalidations().isInUse() || session.tracking.isOn(),
                        session.tracking.state()));
        return lines.keySet().stream().allMatch(BackendLink::flush) && sender.test(snapshot, sockets);
    }

    private static Line line(BackendLink link, List<String> blocked, List<Topic> topics) {
        return new Line(
                link.backend().instance().runId(), link.id(), new String(link.unread(), ISO_8859_1), blocked, topics);
    }

    /** Has a worker go on with the client. The sockets are those that were sent with this. */
    public void restore(Worker worker, List<EpollSocketChannel> sockets) {
        worker.adopt(
                sockets.getFirst(), label.id(), client -> open(client.session(), sockets.subList(1, sockets.size())));
    }

    private void open(ClientSession session, List<EpollSocketChannel> sockets) {
        session.login.assume(profile, loggedIn);
        session.login.label = label;
        session.caller.writes.assumeRecent();
        session.caller.out.mute(modes.muted());
        if (modes.monitoring()) {
            session.monitor.open(true);
        }
        if (modes.tracking() != null) {
            session.tracking.resume(modes.tracking());
        }
        if (modes.caches()) {
            session.invalidations().addEverything();
        }
        session.reader.add(Unpooled.wrappedBuffer(unread.getBytes(ISO_8859_1)));
        for (int i = 0; i < lines.size(); i++) {
            open(session, lines.get(i), sockets.get(i));
        }
        session.caller.channel.wake();
    }

    private void open(ClientSession session, Line line, EpollSocketChannel socket) {
        Caller caller = session.caller;
        Profile onLink = line.blocked().isEmpty() ? caller.feedProfile() : profile;
        BackendLink link = caller.backends()
                .running(line.server())
                .map(server -> server.wrap(onLink, socket))
                .orElse(null);
        if (line.blocked().isEmpty()) {
            session.subscriptions().adopt(link, line.topics());
        } else if (link == null) {
            caller.pipeline.answer(Pipeline.UNKNOWN_FATE);
        } else {
            Command command = Command.of(line.blocked());
            PendingRequest request =
                    caller.request(command, caller.backends().commands().find(command));
            caller.links.adopt(link);
            caller.pipeline.resume(request, link);
        }
        if (link == null) {
            socket.unsafe().closeForcibly();
        } else {
            link.resume(line.id(), line.unread().getBytes(ISO_8859_1));
        }
    }
}
