package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import io.redisclusterplus.proxy.spec.HashSlot;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Turns each command of a logged-in client into requests, a task or the proxy's own answer. */
public final class CommandDispatcher {
    static final Reply CROSS_SLOT = Reply.error("CROSSSLOT Keys in request don't hash to the same slot");

    /** No server can be set to refuse less. Over a larger command it might close the link, so that is not shared. */
    private static final int SHARED_UP_TO = 1_000_000;

    private CommandDispatcher() {}

    static void accept(ClientSession session, Command command, CommandSpec spec) {
        switch (spec.handling()) {
            case FORWARD -> forward(session, command, spec);
            case MULTI, EXEC, DISCARD -> transactional(session, command, spec);
            case WATCH -> watch(session, command, spec);
            case UNWATCH -> unwatch(session, command, spec);
            case WAIT -> await(session, command, spec);
            case WAITAOF -> AofWait.run(session, command, spec);
            case SCAN -> session.pipeline.add(Cursors.scan(session, request(session, command, spec)));
            case INFO, PUBSUB -> report(session, command, spec);
            case SCRIPT_SOURCE, SCRIPT_CALL ->
                session.pipeline.add(session.scripts.prepare(request(session, command, spec)));
            case EVERY_MEMBER, INTERRUPT -> Scatter.toAll(session, command, spec);
            default -> aboutTheConnection(session, command, spec);
        }
    }

    private static void aboutTheConnection(ClientSession session, Command command, CommandSpec spec) {
        switch (spec.handling()) {
            case SELECT -> session.login.select(command, spec);
            case CLIENT -> session.answer(session.login.client(command, spec));
            case OTHER_CLIENTS -> OtherClients.run(session, command, spec);
            case REPLY_MODE -> session.replyMode.change(command, spec);
            case TRACKING -> ClientTracking.run(session, command, spec);
            case SUBSCRIPTION -> session.begin(session.subscriptions().change(command, spec));
            case MONITOR -> {
                if (command.count() == 1) {
                    Monitor.start(session);
                } else {
                    session.answer(wrongArity(spec));
                }
            }
            default -> refuseOrForward(session, command, spec);
        }
    }

    static Reply wrongArity(CommandSpec spec) {
        return Reply.error("ERR wrong number of arguments for '" + spec.name() + "' command");
    }

    private static void forward(ClientSession session, Command command, CommandSpec spec) {
        boolean cluster = session.context.backends().isCluster() && !spec.hasOneKey();
        if (cluster && spec.isForEveryShard()) {
            Scatter.toAll(session, command, spec);
        } else if (!cluster || !Scatter.bySlot(session, command, spec)) {
            session.pipeline.add(request(session, command, spec));
        }
    }

    /** A request for the shard of the command's first key. The server checks that the others are there too. */
    public static PendingRequest request(ClientSession session, Command command, CommandSpec spec) {
        PendingRequest request = new PendingRequest(session.pipeline, command, spec);
        if (session.context.backends().isCluster()) {
            int key = spec.firstKey(command);
            request.slot = key == 0 ? HashSlot.NONE : HashSlot.of(command, key);
            request.severalKeys = !spec.hasOneKey() && spec.keys(command).length > 1;
            // A replica cannot tell these that some of their keys have moved to another shard.
            request.masterOnly = request.severalKeys || spec.isScript();
        }
        request.blocking = spec.mayBlock(command);
        request.anyMember = spec.isPing();
        if (request.blocking || command.length() > SHARED_UP_TO) {
            lease(request);
        }
        return request;
    }

    static PendingRequest lease(PendingRequest request) {
        request.alone = true;
        request.exclusive = true;
        request.masterOnly = true;
        return request;
    }

    private static void refuseOrForward(ClientSession session, Command command, CommandSpec spec) {
        Reply refusal = refusal(session, spec);
        if (refusal == null) {
            forward(session, command, spec);
        } else {
            session.answer(refusal);
        }
    }

    /** The error for a command that cannot work through a proxy; null for any other. */
    static @Nullable Reply refusal(ClientSession session, CommandSpec spec) {
        if (spec.handling() == Handling.CLUSTER && session.context.backends().isCluster()) {
            return unsupported(
                    spec, ": it presents the cluster as one server, so use a client that is not for clusters");
        }
        // Without a known subcommand, the server says what is wrong.
        return spec.handling() == Handling.UNSUPPORTED && !spec.name().equals("client")
                ? unsupported(spec, ", because clients share its connections. Send it to a server directly")
                : null;
    }

    static Reply unsupported(CommandSpec spec, String why) {
        return Reply.error("ERR rcp-proxy does not support "
                + spec.name().replace('|', ' ').toUpperCase(Locale.ROOT) + why);
    }

    private static void transactional(ClientSession session, Command command, CommandSpec spec) {
        if (spec.handling() == Handling.MULTI && command.count() == 1) {
            session.transaction = new Transaction(session, command, spec);
        } else {
            // It will fail, and the server has the right words.
            session.pipeline.add(new PendingRequest(session.pipeline, command, spec));
        }
    }

    private static void watch(ClientSession session, Command command, CommandSpec spec) {
        PendingRequest request = lease(request(session, command, spec));
        if (session.connections.isWatching()
                && request.slot != HashSlot.NONE
                && request.slot != session.connections.watchedSlot()) {
            request.command.release();
            session.answer(CROSS_SLOT);
            return;
        }
        session.pipeline.add(request.byItself(reply -> {
            if (!reply.isError()) {
                session.connections.watch(request.slot);
            }
            session.out.write(reply);
        }));
    }

    private static void unwatch(ClientSession session, Command command, CommandSpec spec) {
        PendingRequest request = new PendingRequest(session.pipeline, command, spec);
        if (session.connections.isWatching()) {
            request.slot = session.connections.watchedSlot();
            lease(request).byItself(reply -> {
                if (!reply.isError()) {
                    session.connections.unwatch();
                }
                session.out.write(reply);
            });
        }
        session.pipeline.add(request);
    }

    /** The server checks the user's right and the arguments, on a WAIT for no replica, which returns at once. */
    private static void await(ClientSession session, Command command, CommandSpec spec) {
        long wanted = command.count() == 3 ? command.number(1) : Command.NOT_A_NUMBER;
        long millis = command.count() == 3 ? command.number(2) : 0;
        Command check = wanted == Command.NOT_A_NUMBER ? command : Command.of("WAIT", "0", command.text(2, 32));
        session.ifAccepted(
                check, spec, () -> session.begin(session.writes.await(wanted, millis, session.client, session.out)));
    }

    /** INFO and PUBSUB, which on a cluster cover every shard that answers. */
    private static void report(ClientSession session, Command command, CommandSpec spec) {
        if (session.context.backends().isCluster()) {
            Scatter.toThoseUp(session, command, spec);
        } else {
            session.pipeline.add(request(session, command, spec));
        }
    }
}
