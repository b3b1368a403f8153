package io.redisclusterplus.proxy.caller;

import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The errors with which the proxy itself turns a command down. */
public final class CommandErrors {
    public static final Reply CROSS_SLOT = Reply.error("CROSSSLOT Keys in request don't hash to the same slot");
    public static final Reply SYNTAX = Reply.error("ERR syntax error");
    public static final Reply NO_PROTOCOL = Reply.error("NOPROTO unsupported protocol version");

    private CommandErrors() {}

    public static Reply wrongArity(String command) {
        return Reply.error("ERR wrong number of arguments for '" + command + "' command");
    }

    /** The error for a command that cannot work through a proxy; null for any other. */
    public static @Nullable Reply refusal(CommandSpec spec, boolean cluster) {
        if (spec.handling() == Handling.CLUSTER && cluster) {
            return unsupported(
                    spec, ": it presents the cluster as one server, so use a client that is not for clusters");
        }
        // Without a known subcommand, the server says what is wrong.
        return spec.handling() == Handling.UNSUPPORTED && !spec.name().equals("client")
                ? unsupported(spec, ", because clients share its connections. Send it to a server directly")
                : null;
    }

    public static Reply unsupported(CommandSpec spec, String why) {
        return Reply.error("ERR rcp-proxy does not support "
                + spec.name().replace('|', ' ').toUpperCase(Locale.ROOT) + why);
    }
}
