package io.redisclusterplus.proxy.commands.clients;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * CLIENT LIST, KILL and UNBLOCK, which are about this proxy's clients. The server first gets the same command for a
 * client that does not exist, and so decides whether the user has the right.
 */
public final class OtherClients {
    private static final String NOBODY = Long.toString(Long.MAX_VALUE);
    private static final Set<String> TYPES = Set.of("normal", "pubsub", "master", "replica", "slave");
    private static final Reply UNBLOCKED = Reply.error("UNBLOCKED client unblocked via CLIENT UNBLOCK");

    private final Caller caller;
    private final ClientRegistry clients;
    private final CommandSpec spec;
    private final List<String> arguments;
    private final List<String> rehearsal = new ArrayList<>();
    private Predicate<ListedClient> filter = any -> true;
    private boolean skipSelf = true;

    private OtherClients(Caller caller, ClientRegistry clients, Command command, CommandSpec spec) {
        this.caller = caller;
        this.clients = clients;
        this.spec = spec;
        arguments = command.words().subList(2, command.count());
        rehearsal.addAll(List.of("CLIENT", command.text(1)));
    }

    public static void run(Caller caller, ClientRegistry clients, Command command, CommandSpec spec) {
        OtherClients others = new OtherClients(caller, clients, command, spec);
        Reply objection =
                switch (spec.name()) {
                    case "client|list" -> others.list();
                    case "client|kill" -> others.kill();
                    default -> others.unblock();
                };
        if (objection != null) {
            caller.answer(objection);
        }
    }

    private void ifAllowed(Runnable then) {
        caller.ifAccepted(Command.of(rehearsal), spec, then);
    }

    private @Nullable Reply list() {
        if (arguments.size() > 1 && arguments.getFirst().equalsIgnoreCase("id")) {
            Set<Long> ids = arguments.stream().skip(1).map(OtherClients::number).collect(Collectors.toSet());
            if (ids.contains(Command.NOT_A_NUMBER)) {
                return Reply.error("ERR Invalid client ID");
            }
            filter = other -> ids.contains(other.id());
        } else if (!arguments.isEmpty()) {
            Reply objection = arguments.size() == 2 && arguments.getFirst().equalsIgnoreCase("type")
                    ? byType(arguments.getLast())
                    : CommandErrors.SYNTAX;
            if (objection != null) {
                return objection;
            }
        }
        rehearsal.addAll(List.of("ID", NOBODY));
        ifAllowed(() -> {
            Stream<String> lines = clients.all().filter(filter).map(ListedClient::describe);
            caller.write(Reply.raw(Reply.verbatim(lines.collect(Collectors.joining()), caller.protocol())));
        });
        return null;
    }

    private static long number(String text) {
        return Command.of(text).number(0);
    }

    private @Nullable Reply only(Predicate<ListedClient> wanted) {
        filter = filter.and(wanted);
        return null;
    }

    private @Nullable Reply byType(String type) {
        return TYPES.contains(type.toLowerCase(Locale.ROOT))
                ? only(other -> type.equalsIgnoreCase(other.isSubscribed() ? "pubsub" : "normal"))
                : Reply.error("ERR Unknown client type '" + type + "'");
    }

    private @Nullable Reply kill() {
        boolean byAddress = arguments.size() == 1;
        List<String> filters = byAddress ? List.of("addr", arguments.getFirst(), "skipme", "no") : arguments;
        if (filters.isEmpty() || filters.size() % 2 != 0) {
            return filters.isEmpty() ? CommandErrors.wrongArity(spec.name()) : CommandErrors.SYNTAX;
        }
        rehearsal.addAll(List.of("ID", NOBODY));
        for (int i = 0; i < filters.size(); i += 2) {
            Reply objection = narrow(filters.get(i).toLowerCase(Locale.ROOT), filters.get(i + 1));
            if (objection != null) {
                return objection;
            }
        }
        ifAllowed(() -> {
            List<Caller> doomed = clients.all()
                    .filter(filter)
                    .map(ListedClient::caller)
                    .filter(other -> other != caller || !skipSelf)
                    .toList();
            caller.write(
                    !byAddress
                            ? Reply.integer(doomed.size())
                            : doomed.isEmpty() ? Reply.error("ERR No such client") : Reply.OK);
            doomed.forEach(other -> other.onOwnLoop(
                    other == caller
                            ? other.channel::closeAfterReplies
                            : () -> other.context.batcher().later(other.channel::hangUp)));
        });
        return null;
    }

    private @Nullable Reply narrow(String name, String value) {
        long number = number(value);
        return switch (name) {
            case "id" ->
                number > 0
                        ? only(other -> other.id() == number)
                        : Reply.error("ERR client-id should be greater than 0");
            case "maxage" ->
                number > 0
                        ? only(other -> other.ageSeconds() >= number)
                        : Reply.error("ERR maxage should be greater than 0");
            case "type" -> byType(value);
            case "addr" ->
                only(other -> other.caller().channel.remoteAddress().toString().equals(value));
            case "laddr" ->
                only(other -> other.caller().channel.localAddress().toString().equals(value));
            case "user" -> {
                rehearsal.addAll(List.of(name, value));
                yield only(other -> other.caller().profile().user().equals(value));
            }
            case "skipme" -> {
                skipSelf = value.equalsIgnoreCase("yes");
                yield skipSelf || value.equalsIgnoreCase("no") ? null : CommandErrors.SYNTAX;
            }
            default -> CommandErrors.SYNTAX;
        };
    }

    private @Nullable Reply unblock() {
        long id = arguments.isEmpty() ? Command.NOT_A_NUMBER : number(arguments.getFirst());
        rehearsal.addAll(arguments);
        if (id != Command.NOT_A_NUMBER) {
            rehearsal.set(2, NOBODY);
        }
        ifAllowed(() -> {
            ListedClient target = clients.find(id);
            if (target == null) {
                caller.write(Reply.integer(0));
                return;
            }
            CompletableFuture<Reply> outcome = new CompletableFuture<>();
            Profile asker = caller.profile().aside();
            caller.begin(() -> {
                Reply reply = outcome.getNow(null);
                if (reply == null) {
                    caller.channel.park();
                } else {
                    caller.write(reply);
                }
                return reply != null;
            });
            target.caller().onOwnLoop(() -> release(target.caller(), asker, outcome));
        });
        return null;
    }

    /** Ends what the target is blocked in, with the asker's rights. Runs on the target's event loop. */
    private void release(Caller target, Profile asker, CompletableFuture<Reply> outcome) {
        BackendLink held = target.pipeline.blocked() == null ? null : target.links.leased();
        if (held != null) {
            // Its id must not come to stand for another client's command meanwhile.
            held.retire();
            rehearsal.set(2, Long.toString(held.id()));
            Exchange exchange = Exchange.of(
                    reply -> outcome.complete(Reply.raw(reply.encoded())),
                    () -> outcome.complete(Pipeline.UNKNOWN_FATE));
            held.backend().askOnce(asker, Command.of(rehearsal), exchange);
        } else if (target.hasBlockingTask()) {
            requireNonNull(target.task()).unblock(arguments.getLast().equalsIgnoreCase("error") ? UNBLOCKED : null);
            outcome.complete(Reply.integer(1));
        } else {
            outcome.complete(Reply.integer(0));
        }
    }
}
