package io.redisclusterplus.proxy.commands.scripts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.redisclusterplus.proxy.resp.Command;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The Lua scripts that clients have sent. Redis does not replicate them, and a client that loaded one expects its
 * server to keep it. So before the first EVALSHA on each link, the script is loaded there, under that client's login.
 */
public final class Scripts {
    private static final int MAX_BYTES = 8 << 20;

    private static final int OVERHEAD = 256;

    /** SCRIPT LOAD commands by digest, with the one that was used longest ago first. */
    private final Map<String, Command> loads = new LinkedHashMap<>(16, 0.75f, true);

    private long bytes;

    /** The SCRIPT LOAD for that digest, if the script is known. */
    synchronized @Nullable Command find(String digest) {
        return loads.get(digest);
    }

    /** Keeps a script that a client has sent, or that an earlier process hands over. */
    public void remember(String source) {
        store(digest(source), source);
    }

    static String digest(String source) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(source.getBytes(ISO_8859_1)));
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

    synchronized void forgetAll() {
        loads.clear();
        bytes = 0;
    }
}
