package io.redisclusterplus.proxy.session;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.commands.clients.OtherClients;
import io.redisclusterplus.proxy.commands.fanout.Cursors;
import io.redisclusterplus.proxy.commands.fanout.Scatter;
import io.redisclusterplus.proxy.commands.transactions.Transaction;
import io.redisclusterplus.proxy.commands.transactions.WatchedKeys;
import io.redisclusterplus.proxy.commands.waits.AofWait;
import io.redisclusterplus.proxy.commands.waits.ReplicaWait;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;

/** Gives each command of a logged-in client to the feature that its {@link Handling} calls for, or to a server. */
final class CommandDispatcher {
    private CommandDispatcher() {}

    static void accept(ClientSession session, Command command, CommandSpec spec) {
        Caller caller = session.caller;
        switch (spec.handling()) {
            case FORWARD -> forward(session, command, spec);
            case MULTI -> multi(session, command, spec);
            case EXEC, DISCARD -> caller.leaveToServer(command, spec);
            case WATCH, UNWATCH -> WatchedKeys.change(caller, command, spec);
            case WAIT -> ReplicaWait.run(caller, command, spec);
            case WAITAOF -> AofWait.run(caller, command, spec);
            case SCAN -> caller.send(Cursors.scan(caller, caller.request(command, spec)));
            case INFO, PUBSUB -> Scatter.toThoseUp(caller, command, spec);
            case SCRIPT_SOURCE, SCRIPT_CALL -> caller.send(session.scripts.prepare(caller.request(command, spec)));
            case EVERY_MEMBER, INTERRUPT ->
                Scatter.toAll(caller, command, spec, session.scripts.effectOf(command, spec));
            case SELECT -> session.login.select(command, spec);
            case CLIENT -> caller.answer(session.login.client(command, spec));
            case OTHER_CLIENTS -> OtherClients.run(caller, session.shared.clients(), command, spec);
            case REPLY_MODE -> session.replyMode.change(command, spec);
            case TRACKING -> session.tracking.run(command, spec);
            case SUBSCRIPTION -> caller.begin(session.subscriptions().change(command, spec));
            case MONITOR -> session.monitor.start(command);
            default -> refuseOrForward(session, command, spec);
        }
    }

    private static void forward(ClientSession session, Command command, CommandSpec spec) {
        Caller caller = session.caller;
        boolean cluster = caller.backends().isCluster() && !spec.hasOneKey();
        if (cluster && spec.isForEveryShard()) {
            Scatter.toAll(caller, command, spec, session.scripts.effectOf(command, spec));
        } else if (!cluster || !Scatter.bySlot(caller, command, spec)) {
            caller.send(caller.request(command, spec));
        }
    }

    private static void refuseOrForward(ClientSession session, Command command, CommandSpec spec) {
        Reply refusal = CommandErrors.refusal(spec, session.caller.backends().isCluster());
        if (refusal == null) {
            forward(session, command, spec);
        } else {
            session.caller.answer(refusal);
        }
    }

    private static void multi(ClientSession session, Command command, CommandSpec spec) {
        if (command.count() == 1) {
            Runnable onEnd = () -> session.transaction = null;
            session.transaction = new Transaction(session.caller, session.scripts, command, spec, onEnd);
        } else {
            session.caller.leaveToServer(command, spec);
        }
    }
}
