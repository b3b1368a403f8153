package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;

/** CLIENT REPLY. Commands still get their replies from the servers, which are dropped on the way to the client. */
final class ReplyMode {
    private final ClientSession session;

    /** The reply to the next command is skipped, or to the one that has just been taken. */
    private boolean skipsNext;

    private boolean skipping;

    ReplyMode(ClientSession session) {
        this.session = session;
    }

    void change(Command command, CommandSpec spec) {
        boolean skip = command.count() == 3 && command.is(2, "skip");
        boolean off = command.count() == 3 && command.is(2, "off");
        // ON changes nothing at the server, which checks the right and has the words for any other argument.
        session.ifAccepted(skip || off ? Command.of("CLIENT", "REPLY", "ON") : command, spec, () -> {
            skipsNext = skip && (skipping || !session.out.isMuted());
            skipping = false;
            session.out.mute(skip || off);
            session.out.write(Reply.OK);
        });
    }

    /** A command is being taken. */
    void noteCommand() {
        skipping = skipsNext;
        skipsNext = false;
    }

    /** Whether replies must start again once those that are owed have been dropped. */
    boolean isSkipping() {
        return skipping;
    }

    void endSkip() {
        skipping = false;
        session.out.mute(false);
    }

    boolean isSettled() {
        return !skipsNext && !skipping;
    }

    void reset() {
        skipsNext = false;
        endSkip();
    }
}
