package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.Pipeline;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * CLIENT LIST, KILL and UNBLOCK, which are about this proxy's clients. The server first gets the same command for a
 * client that does not exist, and so decides whether the user has the right.
 */
final class OtherClients {
    private static final String NOBODY = Long.toString(Long.MAX_VALUE);
    private static final Set<String> TYPES = Set.of("normal", "pubsub", "master", "replica", "slave");
    private static final Reply SYNTAX = Reply.error("ERR syntax error");
    private static final Reply UNBLOCKED = Reply.error("UNBLOCKED client unblocked via CLIENT UNBLOCK");

    private final ClientSession session;
    private final CommandSpec spec;
    private final List<String> arguments;
    private final List<String> rehearsal = new ArrayList<>();
    private Predicate<ClientSession> filter = any -> true;
    private boolean skipSelf = true;

    private OtherClients(ClientSession session, Command command, CommandSpec spec) {
        this.session = session;
        this.spec = spec;
        arguments = command.words().subList(2, command.count());
        rehearsal.addAll(List.of("CLIENT", command.text(1)));
    }

    static void run(ClientSession session, Command command, CommandSpec spec) {
        OtherClients others = new OtherClients(session, command, spec);
        Reply objection =
                switch (spec.name()) {
                    case "client|list" -> others.list();
                    case "client|kill" -> others.kill();
                    default -> others.unblock();
                };
        if (objection != null) {
            session.answer(objection);
        }
    }

    private void ifAllowed(Runnable then) {
        session.ifAccepted(Command.of(rehearsal), spec, then);
    }

    private @Nullable Reply list() {
        if (arguments.size() > 1 && arguments.getFirst().equalsIgnoreCase("id")) {
            Set<Long> ids = arguments.stream().skip(1).map(OtherClients::number).collect(Collectors.toSet());
            if (ids.contains(Command.NOT_A_NUMBER)) {
                return Reply.error("ERR Invalid client ID");
            }
            filter = other -> ids.contains(other.login.label.id());
        } else if (!arguments.isEmpty()) {
            Reply objection = arguments.size() == 2 && arguments.getFirst().equalsIgnoreCase("type")
                    ? byType(arguments.getLast())
                    : SYNTAX;
            if (objection != null) {
                return objection;
            }
        }
        rehearsal.addAll(List.of("ID", NOBODY));
        ifAllowed(() -> session.out.write(Reply.raw(Reply.verbatim(
                session.shared
                        .clients()
                        .all()
                        .filter(filter)
                        .map(ClientDescription::of)
                        .collect(Collectors.joining()),
                session.connections.profile().protocol()))));
        return null;
    }

    private static long number(String text) {
        return Command.of(text).number(0);
    }

    private @Nullable Reply only(Predicate<ClientSession> wanted) {
        filter = filter.and(wanted);
        return null;
    }

    private @Nullable Reply byType(String type) {
        return TYPES.contains(type.toLowerCase(Locale.ROOT))
                ? only(other -> ClientDescription.type(other).equalsIgnoreCase(type))
                : Reply.error("ERR Unknown client type '" + type + "'");
    }

    private @Nullable Reply kill() {
        boolean byAddress = arguments.size() == 1;
        List<String> filters = byAddress ? List.of("addr", arguments.getFirst(), "skipme", "no") : arguments;
        if (filters.isEmpty() || filters.size() % 2 != 0) {
            return filters.isEmpty() ? CommandDispatcher.wrongArity(spec) : SYNTAX;
        }
        rehearsal.addAll(List.of("ID", NOBODY));
        for (int i = 0; i < filters.size(); i += 2) {
            Reply objection = narrow(filters.get(i).toLowerCase(Locale.ROOT), filters.get(i + 1));
            if (objection != null) {
                return objection;
            }
        }
        ifAllowed(() -> {
            List<ClientSession> doomed = session.shared
                    .clients()
                    .all()
                    .filter(filter)
                    .filter(other -> other != session || !skipSelf)
                    .toList();
            session.out.write(
                    !byAddress
                            ? Reply.integer(doomed.size())
                            : doomed.isEmpty() ? Reply.error("ERR No such client") : Reply.OK);
            doomed.forEach(other -> other.onOwnLoop(
                    other == session
                            ? other.client::closeAfterReplies
                            : () -> other.context.batcher().later(other.client::hangUp)));
        });
        return null;
    }

    private @Nullable Reply narrow(String name, String value) {
        long number = number(value);
        return switch (name) {
            case "id" ->
                number > 0
                        ? only(other -> other.login.label.id() == number)
                        : Reply.error("ERR client-id should be greater than 0");
            case "maxage" ->
                number > 0
                        ? only(other -> ClientDescription.ageSeconds(other) >= number)
                        : Reply.error("ERR maxage should be greater than 0");
            case "type" -> byType(value);
            case "addr" -> only(other -> other.client.remoteAddress().toString().equals(value));
            case "laddr" -> only(other -> other.client.localAddress().toString().equals(value));
            case "user" -> {
                rehearsal.addAll(List.of(name, value));
                yield only(other -> other.connections.profile().user().equals(value));
            }
            case "skipme" -> {
                skipSelf = value.equalsIgnoreCase("yes");
                yield skipSelf || value.equalsIgnoreCase("no") ? null : SYNTAX;
            }
            default -> SYNTAX;
        };
    }

    private @Nullable Reply unblock() {
        long id = arguments.isEmpty() ? Command.NOT_A_NUMBER : number(arguments.getFirst());
        rehearsal.addAll(arguments);
        if (id != Command.NOT_A_NUMBER) {
            rehearsal.set(2, NOBODY);
        }
        ifAllowed(() -> {
            ClientSession target = session.shared.clients().find(id);
            if (target == null) {
                session.out.write(Reply.integer(0));
                return;
            }
            CompletableFuture<Reply> outcome = new CompletableFuture<>();
            Profile caller = session.connections.profile().aside();
            session.begin(() -> {
                Reply reply = outcome.getNow(null);
                if (reply == null) {
                    session.client.park();
                } else {
                    session.out.write(reply);
                }
                return reply != null;
            });
            target.onOwnLoop(() -> release(target, caller, outcome));
        });
        return null;
    }

    /** On the target's event loop. */
    private void release(ClientSession target, Profile caller, CompletableFuture<Reply> outcome) {
        BackendLink held = target.pipeline.blocked() == null ? null : target.connections.leased();
        if (held == null) {
            outcome.complete(Reply.integer(
                    target.unblockTask(arguments.getLast().equalsIgnoreCase("error") ? UNBLOCKED : null) ? 1 : 0));
            return;
        }
        // Its id must not come to stand for another client's command meanwhile.
        held.retire();
        rehearsal.set(2, Long.toString(held.id()));
        held.backend().askOnce(caller, Command.of(rehearsal), new Exchange() {
            @Override
            public void replied(Reply reply) {
                outcome.complete(Reply.raw(reply.encoded()));
            }

            @Override
            public void lost() {
                outcome.complete(Pipeline.UNKNOWN_FATE);
            }
        });
    }
}
