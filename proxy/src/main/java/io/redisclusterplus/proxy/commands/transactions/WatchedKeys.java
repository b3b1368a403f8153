package io.redisclusterplus.proxy.commands.transactions;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.routing.SessionLinks;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import io.redisclusterplus.proxy.spec.HashSlot;

/** WATCH and UNWATCH. The server watches for one connection, so the client keeps a leased link meanwhile. */
public final class WatchedKeys {
    private WatchedKeys() {}

    public static void change(Caller caller, Command command, CommandSpec spec) {
        SessionLinks links = caller.links;
        PendingRequest request = caller.request(command, spec);
        if (spec.handling() == Handling.UNWATCH) {
            request.slot = links.watchedSlot();
            caller.send(links.isWatching() ? onSuccess(caller, request, links::unwatch) : request);
        } else if (links.isWatching() && request.slot != HashSlot.NONE && request.slot != links.watchedSlot()) {
            request.command.release();
            caller.answer(CommandErrors.CROSS_SLOT);
        } else {
            caller.send(onSuccess(caller, request, () -> links.watch(request.slot)));
        }
    }

    private static PendingRequest onSuccess(Caller caller, PendingRequest request, Runnable then) {
        return request.onLeasedLink().byItself(reply -> {
            if (!reply.isError()) {
                then.run();
            }
            caller.write(reply);
        });
    }
}
