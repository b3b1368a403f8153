package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import io.redisclusterplus.proxy.spec.HashSlot;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a transaction may hold: nothing about the connection, and on a cluster the keys of one slot. */
final class TransactionScope {
    private static final Set<Handling> ABOUT_THE_CONNECTION = Set.of(
            Handling.AUTH,
            Handling.HELLO,
            Handling.CLIENT,
            Handling.SUBSCRIPTION,
            Handling.OTHER_CLIENTS,
            Handling.REPLY_MODE,
            Handling.TRACKING,
            Handling.MONITOR,
            Handling.SENTINEL,
            Handling.WAITAOF);

    private final ClientSession session;
    private int slot;

    TransactionScope(ClientSession session) {
        this.session = session;
        slot = session.connections.watchedSlot();
    }

    int slot() {
        return slot;
    }

    /** Whether no key has said yet which shard the transaction is for. */
    boolean isUndecided() {
        return slot == HashSlot.NONE && session.context.backends().isCluster();
    }

    /** Takes a command in, or returns the error for it. */
    @Nullable
    Reply admit(Command command, CommandSpec spec) {
        boolean cluster = session.context.backends().isCluster();
        if (isAboutTheConnection(spec) || (cluster && isForEveryShard(spec))) {
            return CommandDispatcher.unsupported(spec, " inside MULTI");
        }
        if (spec.handling() == Handling.SCAN && Cursors.isTagged(command, spec)) {
            return CommandDispatcher.unsupported(spec, " inside MULTI with a cursor from outside it");
        }
        for (int key : cluster ? spec.keys(command) : new int[0]) {
            int other = HashSlot.of(command, key);
            if (slot != HashSlot.NONE && slot != other) {
                return CommandDispatcher.CROSS_SLOT;
            }
            slot = other;
        }
        return CommandDispatcher.refusal(session, spec);
    }

    /** Inside a transaction, CLIENT LIST is the server's. */
    private static boolean isAboutTheConnection(CommandSpec spec) {
        return ABOUT_THE_CONNECTION.contains(spec.handling()) && !spec.name().equals("client|list");
    }

    private static boolean isForEveryShard(CommandSpec spec) {
        return Set.of("scan", "pubsub|shardchannels").contains(spec.name())
                || (spec.isForEveryShard() && spec.handling() != Handling.WAIT);
    }
}
