package io.redisclusterplus.proxy.commands;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.ProtocolException;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes a client's next command, and passes it to what the state of the connection calls for. */
final class CommandReader {
    private static final Reply WAS_RESET = Reply.raw("+RESET\r\n");

    /** The words of these are copied to the heap. */
    private static final Set<Handling> DECODED = Set.of(
            Handling.AUTH,
            Handling.HELLO,
            Handling.CLIENT,
            Handling.SUBSCRIPTION,
            Handling.SCAN,
            Handling.OTHER_CLIENTS,
            Handling.TRACKING,
            Handling.SENTINEL,
            Handling.WAITAOF);

    private final ClientSession session;

    /** The first command of a client that gave no password, while the server is asked whether it needs one. */
    private @Nullable Command deferred;

    CommandReader(ClientSession session) {
        this.session = session;
    }

    /** Says no when there is nothing to do until the client sends more. */
    boolean take() {
        if (session.replyMode.isSkipping() && deferred == null) {
            afterEarlierReplies(session.replyMode::endSkip);
            return true;
        }
        Command held = deferred;
        deferred = null;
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
            session.begin(transaction);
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
        CommandSpec spec = session.context.backends().commands().find(command);
        Handling handling = spec.handling();
        session.lastCommand = spec.name();
        session.lastCommandAt = session.context.batcher().now();
        Transaction transaction = session.transaction;
        if (handling == Handling.QUIT || handling == Handling.HANG_UP) {
            leave(handling == Handling.QUIT ? Reply.OK : null);
        } else if (handling == Handling.RESET && command.count() == 1) {
            afterEarlierReplies(() -> {
                session.forgetServerState();
                session.login.reset();
                session.replyMode.reset();
                session.out.write(WAS_RESET);
            });
        } else if (session.sentinel != null) {
            session.sentinel.run(command, spec);
        } else if (transaction != null) {
            session.context.traffic().sample(command, spec);
            if (transaction.add(command, spec)) {
                session.begin(transaction);
            }
        } else if (session.isSubscribed()
                && session.connections.profile().protocol() == 2
                && handling != Handling.SUBSCRIPTION) {
            session.answer(PubSubReplies.answerInResp2(command, spec));
        } else {
            run(command, spec);
        }
    }

    private void run(Command command, CommandSpec spec) {
        if (command.length() > 1 << 20 && DECODED.contains(spec.handling())) {
            session.answer(CommandDispatcher.unsupported(spec, " with over 1 MiB of arguments"));
        } else if (spec.handling() == Handling.AUTH) {
            session.login.auth(command);
        } else if (spec.handling() == Handling.HELLO) {
            session.login.hello(command);
        } else if (spec.handling() == Handling.SENTINEL) {
            session.answer(session.shared.sentinel().answer(session, command));
        } else if (session.login.isLoggedIn()) {
            session.context.traffic().sample(command, spec);
            CommandDispatcher.accept(session, command, spec);
            if (session.tracking != null && !spec.name().startsWith("client|")) {
                session.connections.setCaching(null);
            }
        } else {
            deferred = command.retain();
            session.login.logInWithoutPassword(error -> {
                if (SentinelSession.isMeantBy(command, spec)) {
                    session.answerAsSentinel();
                } else {
                    dropDeferred();
                    session.out.write(error);
                }
            });
        }
    }

    private void refuse(ProtocolException failure) {
        leave(Reply.error(requireNonNull(failure.getMessage())));
    }

    private void leave(@Nullable Reply finalError) {
        session.client.closeAfterReplies();
        afterEarlierReplies(() -> {
            if (finalError != null) {
                session.out.write(finalError);
            }
        });
    }

    private void afterEarlierReplies(Runnable then) {
        session.begin(() -> {
            Transaction transaction = session.transaction;
            boolean due = transaction == null || !transaction.owesReplies() || transaction.advance();
            if (due) {
                then.run();
            }
            return due;
        });
    }

    boolean isDeferring() {
        return deferred != null;
    }

    void dropDeferred() {
        if (deferred != null) {
            deferred.release();
            deferred = null;
        }
    }
}
