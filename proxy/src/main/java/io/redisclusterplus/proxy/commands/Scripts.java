package io.redisclusterplus.proxy.commands;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Link;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.routing.Request;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The Lua scripts that clients have sent. Redis does not replicate them, and a client that loaded one expects its
 * server to keep it. So before the first EVALSHA on each link, the script is loaded there, under that client's login.
 */
public final class Scripts {
    private static final int MAX_BYTES = 8 << 20;
    private static final int MAX_SCRIPT = 512 << 10;
    private static final int OVERHEAD = 256;

    /** SCRIPT LOAD commands by digest, with the one that was used longest ago first. */
    private final Map<String, Command> loads = new LinkedHashMap<>(16, 0.75f, true);

    private long bytes;

    /** For EVAL and EVALSHA. */
    Request prepare(Request request) {
        observe(request.command, request.spec);
        if (request.spec.handling() == Handling.SCRIPT_CALL) {
            request.sender = (link, exchange) -> {
                ensureLoaded(request.command, link);
                link.send(request.command, exchange);
            };
        }
        return request;
    }

    /** Takes note of a command that brings a script or flushes them all. */
    void observe(Command command, CommandSpec spec) {
        int word = spec.name().equals("script|load") ? 2 : spec.handling() == Handling.SCRIPT_SOURCE ? 1 : 0;
        if (word > 0 && word < command.count() && command.size(word) <= MAX_SCRIPT) {
            remember(command.text(word));
        } else if (spec.name().equals("script|flush")) {
            forgetAll();
        }
    }

    /** For EVALSHA. */
    void ensureLoaded(Command call, Link link) {
        Command load = loadFor(call);
        if (load != null && link.scripts().add(load)) {
            link.send(load, Exchange.IGNORED);
        }
    }

    boolean isMissing(Command call, Link link) {
        Command load = loadFor(call);
        return load != null && !link.scripts().contains(load);
    }

    private @Nullable Command loadFor(Command call) {
        return call.count() > 1 ? find(call.text(1, 41).toLowerCase(Locale.ROOT)) : null;
    }

    /** Also for the scripts that an earlier process hands over. */
    public void remember(String source) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-1").digest(source.getBytes(ISO_8859_1));
            store(HexFormat.of().formatHex(digest), source);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java runtime has SHA-1", e);
        }
    }

    public synchronized List<String> sources() {
        return loads.values().stream().map(load -> load.text(2)).toList();
    }

    private synchronized void store(String digest, String source) {
        if (loads.get(digest) == null) {
            Command load = Command.of("SCRIPT", "LOAD", source);
            loads.put(digest, load);
            bytes += load.length() + OVERHEAD;
        }
        for (Iterator<Command> oldest = loads.values().iterator(); bytes > MAX_BYTES; oldest.remove()) {
            bytes -= oldest.next().length() + OVERHEAD;
        }
    }

    private synchronized @Nullable Command find(String digest) {
        return loads.get(digest);
    }

    private synchronized void forgetAll() {
        loads.clear();
        bytes = 0;
    }
}
