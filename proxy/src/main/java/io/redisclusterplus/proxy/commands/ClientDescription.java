package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.topology.Ticks;

/** A client's line in CLIENT LIST. Any thread may ask, and one of another event loop sees a moment's mixture. */
final class ClientDescription {
    private ClientDescription() {}

    static String of(ClientSession session) {
        ClientLogin.Label label = session.login.label;
        Profile profile = session.connections.profile();
        Transaction transaction = session.transaction;
        long backlog = session.out.backlog();
        return "id=" + label.id() + " addr=" + session.client.remoteAddress() + " laddr="
                + session.client.localAddress()
                + " fd=0 name=" + label.name() + " age=" + ageSeconds(session)
                + " idle=" + (Ticks.now() - session.lastCommandAt) / Ticks.SECOND + " flags=" + flags(session)
                + " db=" + profile.database() + " sub=" + session.countTopics("") + " psub=" + session.countTopics("p")
                + " ssub=" + session.countTopics("s") + " multi=" + (transaction == null ? -1 : transaction.queued())
                + " qbuf=0 qbuf-free=0 argv-mem=0 multi-mem=0 obl=0 oll=0 omem=" + backlog + " tot-mem=" + backlog
                + " events=r cmd=" + session.lastCommand + " user=" + profile.user()
                + " redir=" + ClientTracking.redirectOf(session) + " resp=" + profile.protocol()
                + " lib-name=" + label.library() + " lib-ver=" + label.version() + "\n";
    }

    static long ageSeconds(ClientSession session) {
        return (Ticks.now() - session.openedAt) / Ticks.SECOND;
    }

    /** As in CLIENT LIST TYPE. */
    static String type(ClientSession session) {
        return session.isSubscribed() ? "pubsub" : "normal";
    }

    private static String flags(ClientSession session) {
        String flags = (session.monitor != null ? "O" : "")
                + (session.isSubscribed() ? "P" : "")
                + (session.transaction != null ? "x" : "")
                + (session.pipeline.blocked() != null || session.hasBlockingTask() ? "b" : "")
                + (session.tracking != null ? "t" : "");
        return flags.isEmpty() ? "N" : flags;
    }
}
