package io.redisclusterplus.proxy.commands.transactions;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.commands.fanout.Cursors;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import io.redisclusterplus.proxy.spec.HashSlot;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a transaction may hold: nothing about the connection, and on a cluster the keys of one slot. */
final class TransactionScope {

    private final Caller caller;
    private int slot;

    TransactionScope(Caller caller) {
        this.caller = caller;
        slot = caller.links.watchedSlot();
    }

    int slot() {
        return slot;
    }

    /** Whether no key has said yet which shard the transaction is for. */
    boolean isUndecided() {
        return slot == HashSlot.NONE && caller.backends().isCluster();
    }

    /** Takes a command in, or returns the error for it. */
    @Nullable
    Reply admit(Command command, CommandSpec spec) {
        boolean cluster = caller.backends().isCluster();
        if (isAboutTheConnection(spec) || (cluster && isForEveryShard(spec))) {
            return CommandErrors.unsupported(spec, " inside MULTI");
        }
        if (spec.handling() == Handling.SCAN && Cursors.isTagged(command, spec)) {
            return CommandErrors.unsupported(spec, " inside MULTI with a cursor from outside it");
        }
        for (int key : cluster ? spec.keys(command) : new int[0]) {
            int other = HashSlot.of(command, key);
            if (slot != HashSlot.NONE && slot != other) {
                return CommandErrors.CROSS_SLOT;
            }
            slot = other;
        }
        return CommandErrors.refusal(spec, cluster);
    }

    /** Inside a transaction, CLIENT LIST is the server's. */
    private static boolean isAboutTheConnection(CommandSpec spec) {
        return switch (spec.handling()) {
            case AUTH, HELLO, CLIENT, SUBSCRIPTION, REPLY_MODE, TRACKING, MONITOR, SENTINEL, WAITAOF -> true;
            case OTHER_CLIENTS -> !spec.name().equals("client|list");
            default -> false;
        };
    }

    private static boolean isForEveryShard(CommandSpec spec) {
        return Set.of("scan", "pubsub|shardchannels").contains(spec.name())
                || (spec.isForEveryShard() && spec.handling() != Handling.WAIT);
    }
}
