package io.redisclusterplus.proxy.session;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.commands.pubsub.PubSubReplies;
import io.redisclusterplus.proxy.commands.sentinel.SentinelSession;
import io.redisclusterplus.proxy.commands.transactions.Transaction;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.ProtocolException;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes a client's next command, and passes it to what the state of the connection calls for. */
public final class CommandReader {
    private static final Reply WAS_RESET = Reply.raw("+RESET\r\n");

    private final ClientSession session;
    private final Caller caller;

    public CommandReader(ClientSession session) {
        this.session = session;
        caller = session.caller;
    }

    /** Takes one command. Says no when there is nothing to do until the client sends more. */
    public boolean take() {
        if (session.replyMode.isSkipping() && session.deferred == null) {
            afterEarlierReplies(session.replyMode::endSkip);
            return true;
        }
        Command held = session.deferred;
        session.deferred = null;
        try {
            Command command = held != null ? held : session.reader.next();
            if (command == null) {
                return takeStock();
            }
            if (held == null) {
                session.replyMode.noteCommand();
            }
            accept(command);
        } catch (ProtocolException e) {
            refuse(e);
        } finally {
            if (held != null) {
                held.release();
            }
        }
        return true;
    }

    private boolean takeStock() {
        Transaction transaction = session.transaction;
        if (transaction != null && transaction.owesReplies()) {
            caller.begin(transaction);
            return true;
        }
        Optional<ProtocolException> excess = session.reader.tooLargeForGuest();
        excess.ifPresent(failure -> {
            if (session.isSentinel()) {
                refuse(failure);
            } else {
                session.login.logInWithoutPassword(error -> refuse(failure));
            }
        });
        return excess.isPresent();
    }

    private void accept(Command command) throws ProtocolException {
        CommandSpec spec = caller.backends().commands().find(command);
        Handling handling = spec.handling();
        session.lastCommand = spec.name();
        session.lastCommandAt = caller.now();
        Transaction transaction = session.transaction;
        if (handling == Handling.QUIT || handling == Handling.HANG_UP) {
            leave(handling == Handling.QUIT ? Reply.OK : null);
        } else if (handling == Handling.RESET && command.count() == 1) {
            afterEarlierReplies(() -> {
                session.forgetServerState();
                session.login.reset();
                session.replyMode.reset();
                caller.write(WAS_RESET);
            });
        } else if (session.sentinel != null) {
            session.sentinel.run(command, spec);
        } else if (transaction != null) {
            caller.context.traffic().sample(command, spec);
            if (transaction.add(command, spec)) {
                caller.begin(transaction);
            }
        } else if (session.isSubscribed() && caller.protocol() == 2 && handling != Handling.SUBSCRIPTION) {
            caller.answer(PubSubReplies.answerInResp2(command, spec));
        } else {
            run(command, spec);
        }
    }

    private void run(Command command, CommandSpec spec) {
        if (command.length() > 1 << 20 && spec.handling().isDecoded()) {
            caller.answer(CommandErrors.unsupported(spec, " with over 1 MiB of arguments"));
        } else if (spec.handling() == Handling.AUTH) {
            session.login.auth(command);
        } else if (spec.handling() == Handling.HELLO) {
            session.login.hello(command);
        } else if (spec.handling() == Handling.SENTINEL) {
            caller.answer(session.shared.sentinel().answer(caller, command));
        } else if (session.login.isLoggedIn()) {
            caller.context.traffic().sample(command, spec);
            CommandDispatcher.accept(session, command, spec);
            if (session.tracking.isOn() && !spec.name().startsWith("client|")) {
                caller.links.setCaching(null);
            }
        } else {
            session.deferred = command.retain();
            session.login.logInWithoutPassword(error -> {
                if (SentinelSession.isMeantBy(command, spec)) {
                    session.answerAsSentinel();
                } else {
                    session.dropDeferred();
                    caller.write(error);
                }
            });
        }
    }

    private void refuse(ProtocolException failure) {
        leave(Reply.error(requireNonNull(failure.getMessage())));
    }

    private void leave(@Nullable Reply finalError) {
        caller.channel.closeAfterReplies();
        afterEarlierReplies(() -> {
            if (finalError != null) {
                caller.write(finalError);
            }
        });
    }

    private void afterEarlierReplies(Runnable then) {
        caller.begin(() -> {
            Transaction transaction = session.transaction;
            boolean due = transaction == null || !transaction.owesReplies() || transaction.advance();
            if (due) {
                then.run();
            }
            return due;
        });
    }
}
