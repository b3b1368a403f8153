package io.redisclusterplus.proxy.session;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.Unpooled;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.unix.FileDescriptor;
import io.redisclusterplus.proxy.backend.Link;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.resp.Command;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * All that another process needs to go on with a client. Processes of different versions exchange it as JSON, so a
 * field may be added but not renamed.
 *
 * @param unread what was read from the client and not yet run
 */
public record Parcel(Profile profile, boolean loggedIn, Identity.Label label, String unread, List<Line> lines) {
    /**
     * A link of the client's own, which moves with it so that no message or popped element is lost.
     *
     * @param server the run id of the Redis at its other end
     * @param unread the start of a reply
     * @param blocked the command that the server is holding; empty when the link carries {@code topics}
     */
    public record Line(String server, String unread, List<String> blocked, List<Subscriptions.Topic> topics) {}

    /** Says whether the session has gone. It has not while any reply or request is on its way. */
    static boolean send(Session session, Departure.Courier courier) {
        Request blocked = session.pipeline.blocked();
        Map<Link, List<Subscriptions.Topic>> feeds =
                session.subscriptions == null ? Map.of() : session.subscriptions.settled();
        session.out.flush();
        if (feeds == null || (blocked == null && !session.pipeline.isEmpty()) || session.out.backlog() > 0) {
            return false;
        }
        Map<Link, Line> lines = new LinkedHashMap<>();
        feeds.forEach((link, topics) -> lines.put(link, line(link, List.of(), topics)));
        if (blocked != null) {
            Link link = requireNonNull(session.lines.leased());
            lines.put(link, line(link, blocked.command.words(), List.of()));
        }
        List<FileDescriptor> sockets = new ArrayList<>(List.of(session.channel.fd()));
        lines.keySet().forEach(link -> sockets.add(link.channel().fd()));
        Parcel parcel = new Parcel(
                session.profile,
                session.identity.isLoggedIn(),
                session.identity.label,
                new String(session.reader.unread(), ISO_8859_1),
                List.copyOf(lines.values()));
        return lines.keySet().stream().allMatch(Link::flush) && courier.carry(parcel, sockets);
    }

    private static Line line(Link link, List<String> blocked, List<Subscriptions.Topic> topics) {
        return new Line(link.backend().member().runId(), new String(link.unread(), ISO_8859_1), blocked, topics);
    }

    /** Puts a new session in the state of the one that was sent. */
    void open(Session session, List<EpollSocketChannel> sockets) {
        session.identity.assume(profile, loggedIn);
        session.identity.label = label;
        session.writes.assumeRecent();
        session.reader.add(Unpooled.wrappedBuffer(unread.getBytes(ISO_8859_1)));
        for (int i = 0; i < lines.size(); i++) {
            open(session, lines.get(i), sockets.get(i));
        }
        session.wake();
    }

    private void open(Session session, Line line, EpollSocketChannel socket) {
        Profile onLink = line.blocked().isEmpty() ? session.subscriptions().profile() : profile;
        Link link = session.worker
                .backends
                .running(line.server())
                .map(server -> server.wrap(onLink, socket))
                .orElse(null);
        if (line.blocked().isEmpty()) {
            session.subscriptions().adopt(link, line.topics());
        } else if (link == null) {
            session.answer(Pipeline.UNKNOWN_FATE);
        } else {
            Command command = Command.of(line.blocked());
            Request request = Interpreter.request(
                    session, command, session.worker.backends.commands().find(command));
            session.lines.adopt(link);
            session.pipeline.add(request);
            session.pipeline.markSent(request, link);
            link.expect(request);
        }
        if (link == null) {
            socket.unsafe().closeForcibly();
        } else {
            link.resume(line.unread().getBytes(ISO_8859_1));
        }
    }
}
