package io.redisclusterplus.proxy.commands.tracking;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.caller.Caller;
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
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * CLIENT TRACKING, CACHING, GETREDIR and TRACKINGINFO. The servers do the tracking, on {@link TrackingLinks}, so they
 * check the options and rights. Only the redirection is the proxy's own, since its target is a client of the proxy.
 */
public final class ClientTracking {
    private final Caller caller;
    private final TrackingLinks links;
    private final Invalidations own;
    private final LongFunction<@Nullable Invalidations> ofClient;

    /** The options of each CLIENT TRACKING ON that counts. Prefixes add up, and all else is replaced. */
    private final SequencedSet<List<String>> accepted = new LinkedHashSet<>();

    private boolean on;
    private long redirect;
    private boolean redirectBroken;
    private boolean broadcasting;
    private boolean listening;
    private int epoch;

    /** What another process needs to go on with it. */
    public record State(List<List<String>> options, long redirect) {}

    /** {@code ofClient} finds the target of a redirection by its id. */
    public ClientTracking(Caller caller, Invalidations own, LongFunction<@Nullable Invalidations> ofClient) {
        this.caller = caller;
        this.own = own;
        this.ofClient = ofClient;
        links = new TrackingLinks(caller, accepted, this::invalidate);
    }

    public boolean isOn() {
        return on;
    }

    /** The id of the client that gets the invalidations: 0 for this one, and -1 while tracking is off. */
    public long redirect() {
        return on ? redirect : -1;
    }

    public @Nullable State state() {
        return on ? new State(List.copyOf(accepted), redirect) : null;
    }

    public void resume(State state) {
        open();
        state.options().forEach(options -> accept(options, state.redirect()));
        // The target may not have moved yet, and is told when it does.
        if (ofClient.apply(redirect) != null) {
            links.distrust();
        }
    }

    private void open() {
        if (!on) {
            on = true;
            listening = true;
            epoch = caller.backends().epoch();
            caller.links.usePrivately(links);
        }
    }

    public void run(Command command, CommandSpec spec) {
        Command copy = Command.of(command.words());
        if (on && spec.name().equals("client|caching")) {
            keepCaching(copy, spec);
            return;
        }
        // The links may change, so nothing else may be in flight.
        caller.begin(() -> {
            if (spec.name().equals("client|tracking") && copy.count() > 2) {
                change(copy, spec);
            } else {
                caller.ifAccepted(copy, spec, () -> caller.write(describe(spec)));
            }
            return true;
        });
    }

    /** CLIENT CACHING is kept, and sent just ahead of the next command, wherever that goes. */
    private void keepCaching(Command command, CommandSpec spec) {
        if (command.count() == 3
                && ((command.is(2, "yes") && has("optin")) || (command.is(2, "no") && has("optout")))) {
            caller.links.setCaching(command);
            caller.answer(Reply.OK);
        } else {
            caller.leaveToServer(command, spec);
        }
    }

    private void change(Command command, CommandSpec spec) {
        if (!command.is(2, "on")) {
            // On a shared link, OFF changes nothing.
            caller.ifAccepted(command, spec, () -> {
                close();
                caller.write(Reply.OK);
            });
            return;
        }
        List<String> options = new ArrayList<>();
        long target = 0;
        for (int word = 3; word < command.count(); word++) {
            boolean more = word + 1 < command.count();
            if (more && target == 0 && command.is(word, "redirect")) {
                target = command.number(++word);
                if (ofClient.apply(target) == null) {
                    caller.write(Reply.error("ERR The client ID you want redirect to does not exist at this proxy."
                            + " Both connections must reach the same one; RESP3 needs no redirection"));
                    return;
                }
            } else if (more && command.is(word, "prefix")) {
                options.addAll(List.of("prefix", command.text(++word)));
            } else {
                options.add(command.text(word).toLowerCase(Locale.ROOT));
            }
        }
        open();
        enable(command, spec, options, target);
    }

    private void enable(Command command, CommandSpec spec, List<String> options, long target) {
        PendingRequest request = caller.keyless(command, spec);
        request.sender = (link, exchange) -> link.send(links.enabling(link, options), exchange);
        caller.send(request.byItself(reply -> {
            if (reply.isError()) {
                caller.write(reply);
                if (accepted.isEmpty()) {
                    close();
                }
                return;
            }
            accept(options, target);
            links.spread(requireNonNull(request.sentTo), options);
            caller.begin(this::confirm);
        }));
    }

    private boolean confirm() {
        Reply outcome = listenEverywhere() ? Reply.OK : caller.links.waitOrGiveUp(true);
        if (outcome != null) {
            caller.write(outcome);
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
        Optional.ofNullable(ofClient.apply(target)).ifPresent(Invalidations::expect);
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

    private Reply describe(CommandSpec spec) {
        if (spec.name().equals("client|getredir")) {
            return Reply.integer(redirect());
        }
        List<String> flags = new ArrayList<>(List.of(on ? "on" : "off"));
        Stream.of("bcast", "optin", "optout").filter(this::has).forEach(flags::add);
        Optional.ofNullable(caller.links.caching())
                .ifPresent(caching -> flags.add("caching-" + caching.text(2).toLowerCase(Locale.ROOT)));
        Stream.of("noloop").filter(this::has).forEach(flags::add);
        Stream.of("broken_redirect").filter(flag -> redirectBroken).forEach(flags::add);
        boolean resp3 = caller.protocol() == 3;
        return Reply.raw((resp3 ? "%3\r\n" : "*6\r\n") + Reply.bulk("flags", 2)
                + Reply.strings(resp3 ? '~' : '*', flags)
                + Reply.bulk("redirect", 2) + ":" + redirect() + "\r\n"
                + Reply.bulk("prefixes", 2) + Reply.strings('*', prefixes()));
    }

    private void invalidate(String keys) {
        if (!on) {
            return;
        }
        Invalidations receiver = redirect == 0 ? own : ofClient.apply(redirect);
        if (receiver != null) {
            receiver.add(keys);
            return;
        }
        redirectBroken = true;
        if (caller.protocol() == 3) {
            caller.push(Reply.raw(">2\r\n" + Reply.bulk("tracking-redir-broken", 3) + ":" + redirect + "\r\n"));
        }
    }

    /** Follows a change of masters. */
    public void renew(boolean inTransaction) {
        if (!on) {
            return;
        }
        if (epoch != caller.backends().epoch()) {
            epoch = caller.backends().epoch();
            links.distrust();
        }
        if (caller.pipeline.isEmpty() && !inTransaction) {
            links.leaveFormerMasters();
        }
        boolean wasListening = listening;
        if (broadcasting && caller.isIdle() && listenEverywhere() && listening && !wasListening) {
            // The client may have read over other connections meanwhile.
            links.distrust();
        }
    }

    /** In broadcast mode every master needs a link, whether or not the client sends it anything. */
    private boolean listenEverywhere() {
        boolean settled = true;
        listening = true;
        for (Backend master : broadcasting ? caller.backends().masters() : List.<Backend>of()) {
            boolean answers = master.instance().answers(caller.now());
            BackendLink link = links.to(master);
            listening &= link != null && link.isReady();
            settled &= !answers || (link != null && link.isReady());
        }
        if (!settled) {
            caller.channel.park();
        }
        return settled;
    }

    public void close() {
        if (on) {
            on = false;
            accepted.clear();
            redirect = 0;
            redirectBroken = false;
            broadcasting = false;
            links.close();
            caller.links.usePrivately(null);
        }
    }
}
