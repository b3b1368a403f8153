package io.redisclusterplus.proxy.commands.scripts;

import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One client's use of the {@link Scripts}. They are every client's, so a command changes them only once the server has
 * allowed it. Until then a script is known to its sender alone.
 */
public final class SessionScripts {
    private static final int MAX_SCRIPT = 512 << 10;

    private final Scripts shared;
    private final Caller caller;

    /** The SCRIPT LOAD of each new script whose EVAL is on its way, by digest. */
    private final Map<String, Command> unanswered = new HashMap<>(0);

    public SessionScripts(Scripts shared, Caller caller) {
        this.shared = shared;
        this.caller = caller;
    }

    /** Makes an EVALSHA load its script first where that is missing, and an EVAL have its script remembered. */
    public PendingRequest prepare(PendingRequest request) {
        if (request.spec.handling() == Handling.SCRIPT_CALL) {
            request.sender = (link, exchange) -> {
                ensureLoaded(request.command, link);
                link.send(request.command, exchange);
            };
        }
        sourceIn(request.command, request.spec).ifPresent(source -> awaitIfNew(source, request));
        return request;
    }

    private void awaitIfNew(String source, PendingRequest request) {
        String digest = Scripts.digest(source);
        if (shared.find(digest) == null) {
            unanswered.put(digest, Command.of("SCRIPT", "LOAD", source));
            request.receiver = reply -> {
                rememberUnlessDenied(source, reply);
                unanswered.remove(digest);
                caller.write(reply);
            };
        }
    }

    /** What is to be done with the server's reply, for a command that brings a script or flushes them all. */
    public Consumer<Reply> effectOf(Command command, CommandSpec spec) {
        if (spec.name().equals("script|flush")) {
            return reply -> {
                if (!reply.isError()) {
                    shared.forgetAll();
                }
            };
        }
        return sourceIn(command, spec)
                .<Consumer<Reply>>map(source -> reply -> rememberUnlessDenied(source, reply))
                .orElse(reply -> {});
    }

    /** A script that fails while it runs is kept, as Redis keeps it. */
    private void rememberUnlessDenied(String source, Reply reply) {
        if (!reply.isError() || !reply.text().startsWith("NOPERM")) {
            shared.remember(source);
        }
    }

    private static Optional<String> sourceIn(Command command, CommandSpec spec) {
        int word = spec.name().equals("script|load") ? 2 : spec.handling() == Handling.SCRIPT_SOURCE ? 1 : 0;
        return word > 0 && word < command.count() && command.size(word) <= MAX_SCRIPT
                ? Optional.of(command.text(word))
                : Optional.empty();
    }

    /** Loads the script that an EVALSHA calls, if it is known and this link has not loaded it yet. */
    public void ensureLoaded(Command call, BackendLink link) {
        Command load = loadFor(call);
        if (load != null && link.scripts().add(load)) {
            link.send(load, Exchange.IGNORED);
        }
    }

    public boolean isMissing(Command call, BackendLink link) {
        Command load = loadFor(call);
        return load != null && !link.scripts().contains(load);
    }

    private @Nullable Command loadFor(Command call) {
        String digest = call.count() > 1 ? call.text(1, 41).toLowerCase(Locale.ROOT) : "";
        Command known = shared.find(digest);
        return known != null ? known : unanswered.get(digest);
    }
}
