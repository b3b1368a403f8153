package io.redisclusterplus.proxy.commands;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * CLIENT TRACKING, CACHING, GETREDIR and TRACKINGINFO. The servers do the tracking, on {@link TrackingLinks}, so they
 * check the options and rights. Only the redirection is the proxy's own, since its target is a client of the proxy.
 */
public final class ClientTracking {
    private final ClientSession session;
    private final TrackingLinks links;

    /** The options of each CLIENT TRACKING ON that counts. Prefixes add up, and all else is replaced. */
    private final SequencedSet<List<String>> accepted = new LinkedHashSet<>();

    private long redirect;
    private boolean redirectBroken;
    private boolean broadcasting;
    private boolean listening = true;
    private int epoch;

    /** What another process needs to go on with it. */
    public record State(List<List<String>> options, long redirect) {}

    private ClientTracking(ClientSession session) {
        this.session = session;
        links = new TrackingLinks(session, () -> accepted, keys -> invalidate(keys.encoded()));
        epoch = session.context.backends().epoch();
        session.tracking = this;
        session.connections.usePrivately(links);
    }

    public static @Nullable State stateOf(ClientSession session) {
        ClientTracking tracking = session.tracking;
        return tracking == null ? null : new State(List.copyOf(tracking.accepted), tracking.redirect);
    }

    public static void resume(ClientSession session, State state) {
        ClientTracking tracking = new ClientTracking(session);
        state.options().forEach(options -> tracking.accept(options, state.redirect()));
        // The target may not have moved yet, and is told when it does.
        if (session.shared.clients().find(state.redirect()) != null) {
            tracking.links.distrust();
        }
    }

    static long redirectOf(ClientSession session) {
        ClientTracking tracking = session.tracking;
        return tracking == null ? -1 : tracking.redirect;
    }

    static void run(ClientSession session, Command command, CommandSpec spec) {
        if (keepsCaching(session, command, spec)) {
            return;
        }
        Command own = Command.of(command.words());
        // The links may change, so nothing else may be in flight.
        session.begin(() -> {
            if (spec.name().equals("client|tracking") && own.count() > 2) {
                change(session, own, spec);
            } else {
                session.ifAccepted(own, spec, () -> session.out.write(describe(session, spec)));
            }
            return true;
        });
    }

    /**
     * CLIENT CACHING is kept, and sent just ahead of the next command, wherever that goes. Says whether this is one.
     */
    private static boolean keepsCaching(ClientSession session, Command command, CommandSpec spec) {
        ClientTracking tracking = session.tracking;
        if (tracking == null || !spec.name().equals("client|caching")) {
            return false;
        }
        if (command.count() == 3
                && ((command.is(2, "yes") && tracking.has("optin"))
                        || (command.is(2, "no") && tracking.has("optout")))) {
            session.connections.setCaching(Command.of(command.words()));
            session.answer(Reply.OK);
        } else {
            session.pipeline.add(new PendingRequest(session.pipeline, command, spec));
        }
        return true;
    }

    private static void change(ClientSession session, Command command, CommandSpec spec) {
        if (!command.is(2, "on")) {
            // On a shared link, OFF changes nothing.
            session.ifAccepted(command, spec, () -> {
                Optional.ofNullable(session.tracking).ifPresent(ClientTracking::close);
                session.out.write(Reply.OK);
            });
            return;
        }
        List<String> options = new ArrayList<>();
        long redirect = 0;
        for (int word = 3; word < command.count(); word++) {
            boolean more = word + 1 < command.count();
            if (more && redirect == 0 && command.is(word, "redirect")) {
                redirect = command.number(++word);
                if (session.shared.clients().find(redirect) == null) {
                    session.out.write(Reply.error("ERR The client ID you want redirect to does not exist at this proxy."
                            + " Both connections must reach the same one; RESP3 needs no redirection"));
                    return;
                }
            } else if (more && command.is(word, "prefix")) {
                options.addAll(List.of("prefix", command.text(++word)));
            } else {
                options.add(command.text(word).toLowerCase(Locale.ROOT));
            }
        }
        (session.tracking == null ? new ClientTracking(session) : session.tracking)
                .enable(command, spec, options, redirect);
    }

    private void enable(Command command, CommandSpec spec, List<String> options, long target) {
        PendingRequest request = new PendingRequest(session.pipeline, command, spec);
        request.sender = (link, exchange) -> link.send(links.enabling(link, options), exchange);
        session.pipeline.add(request.byItself(reply -> {
            if (reply.isError()) {
                session.out.write(reply);
                if (accepted.isEmpty()) {
                    close();
                }
                return;
            }
            accept(options, target);
            links.spread(requireNonNull(request.sentTo), options);
            session.begin(this::confirm);
        }));
    }

    private boolean confirm() {
        Reply outcome = listenEverywhere() ? Reply.OK : session.connections.waitOrGiveUp(true);
        if (outcome != null) {
            session.out.write(outcome);
            if (outcome.isError()) {
                links.distrust();
                close();
            }
        }
        return outcome != null;
    }

    private void accept(List<String> options, long target) {
        accepted.removeIf(earlier -> !broadcasting || earlier.equals(options));
        accepted.add(options);
        broadcasting = has("bcast");
        redirect = target;
        redirectBroken = false;
        ClientSession receiver = session.shared.clients().find(target);
        if (receiver != null) {
            receiver.onOwnLoop(receiver.invalidations::expect);
        }
    }

    private boolean has(String flag) {
        List<String> options = accepted.isEmpty() ? List.of() : accepted.getLast();
        for (int i = 0; i < options.size(); i += options.get(i).equals("prefix") ? 2 : 1) {
            if (options.get(i).equals(flag)) {
                return true;
            }
        }
        return false;
    }

    private List<String> prefixes() {
        SortedSet<String> prefixes = new TreeSet<>();
        for (List<String> options : broadcasting ? accepted : List.<List<String>>of()) {
            for (int i = 0; i < options.size(); i++) {
                if (options.get(i).equals("prefix")) {
                    prefixes.add(options.get(++i));
                }
            }
        }
        return broadcasting && prefixes.isEmpty() ? List.of("") : List.copyOf(prefixes);
    }

    private static Reply describe(ClientSession session, CommandSpec spec) {
        if (spec.name().equals("client|getredir")) {
            return Reply.integer(redirectOf(session));
        }
        ClientTracking tracking = session.tracking;
        List<String> flags = new ArrayList<>(List.of(tracking == null ? "off" : "on"));
        if (tracking != null) {
            Stream.of("bcast", "optin", "optout").filter(tracking::has).forEach(flags::add);
            Optional.ofNullable(session.connections.caching())
                    .ifPresent(caching -> flags.add("caching-" + caching.text(2).toLowerCase(Locale.ROOT)));
            Stream.of("noloop").filter(tracking::has).forEach(flags::add);
            Stream.of("broken_redirect").filter(flag -> tracking.redirectBroken).forEach(flags::add);
        }
        boolean resp3 = session.connections.profile().protocol() == 3;
        return Reply.raw((resp3 ? "%3\r\n" : "*6\r\n") + Reply.bulk("flags", 2)
                + Reply.strings(resp3 ? '~' : '*', flags)
                + Reply.bulk("redirect", 2) + ":" + redirectOf(session) + "\r\n"
                + Reply.bulk("prefixes", 2) + Reply.strings('*', tracking == null ? List.of() : tracking.prefixes()));
    }

    private void invalidate(String keys) {
        ClientSession receiver =
                redirect == 0 ? session : session.shared.clients().find(redirect);
        if (receiver != null) {
            receiver.onOwnLoop(() -> receiver.invalidations.add(keys));
            return;
        }
        redirectBroken = true;
        if (session.connections.profile().protocol() == 3) {
            session.push(Reply.raw(">2\r\n" + Reply.bulk("tracking-redir-broken", 3) + ":" + redirect + "\r\n"));
        }
    }

    /** Follows a change of masters. */
    void renew() {
        if (epoch != session.context.backends().epoch()) {
            epoch = session.context.backends().epoch();
            links.distrust();
        }
        if (session.pipeline.isEmpty() && session.transaction == null) {
            links.leaveFormerMasters();
        }
        boolean wasListening = listening;
        if (broadcasting
                && !session.hasTask()
                && session.pipeline.isEmpty()
                && listenEverywhere()
                && listening
                && !wasListening) {
            // The client may have read over other connections meanwhile.
            links.distrust();
        }
    }

    /** In broadcast mode every master needs a link, whether or not the client sends it anything. */
    private boolean listenEverywhere() {
        boolean settled = true;
        listening = true;
        for (Backend master : broadcasting ? session.context.backends().masters() : List.<Backend>of()) {
            boolean answers =
                    master.instance().answers(session.context.batcher().now());
            BackendLink link = links.to(master);
            listening &= link != null && link.isReady();
            settled &= !answers || (link != null && link.isReady());
        }
        if (!settled) {
            session.client.park();
        }
        return settled;
    }

    void close() {
        session.tracking = null;
        links.close();
        session.connections.usePrivately(null);
    }
}
