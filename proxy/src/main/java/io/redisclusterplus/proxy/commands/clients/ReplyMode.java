package io.redisclusterplus.proxy.commands.clients;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;

/** CLIENT REPLY. Commands still get their replies from the servers, which are dropped on the way to the client. */
public final class ReplyMode {
    private final Caller caller;

    /** The reply to the next command is skipped, or to the one that has just been taken. */
    private boolean skipsNext;

    private boolean skipping;

    public ReplyMode(Caller caller) {
        this.caller = caller;
    }

    public void change(Command command, CommandSpec spec) {
        boolean skip = command.count() == 3 && command.is(2, "skip");
        boolean off = command.count() == 3 && command.is(2, "off");
        // ON changes nothing at the server, which checks the right and has the words for any other argument.
        caller.ifAccepted(skip || off ? Command.of("CLIENT", "REPLY", "ON") : command, spec, () -> {
            skipsNext = skip && (skipping || !caller.out.isMuted());
            skipping = false;
            caller.out.mute(skip || off);
            caller.write(Reply.OK);
        });
    }

    /** A command is being taken. */
    public void noteCommand() {
        skipping = skipsNext;
        skipsNext = false;
    }

    /** Whether replies must start again once those that are owed have been dropped. */
    public boolean isSkipping() {
        return skipping;
    }

    public void endSkip() {
        skipping = false;
        caller.out.mute(false);
    }

    public boolean isSettled() {
        return !skipsNext && !skipping;
    }

    public void reset() {
        skipsNext = false;
        endSkip();
    }
}
