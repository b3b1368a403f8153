package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.resp.Reply;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An error by which a server says that it did not run a command, and that this server or another will.
 *
 * <p>A script can return any error after it has written. So the whole of Redis's wording must match, not just the code.
 *
 * @param endpoint where a redirection points, as HOST:PORT; otherwise ""
 */
public record ServerRefusal(Kind kind, String error, String endpoint) {
    private static final Pattern REDIRECTION = Pattern.compile("(MOVED|ASK) \\d+ (\\S*:\\d+)");
    private static final Pattern DEMOTED = Pattern.compile("READONLY You can't write against a read only replica"
            + "|READONLY Can not run script with write flag on readonly replica"
            + "|UNBLOCKED force unblock from blocking operation|ERR WAIT(AOF)? cannot be used with replica");
    private static final Pattern UNAVAILABLE = Pattern.compile("NOREPLICAS Not enough good replicas to write"
            + "|LOADING \\w+ is loading the dataset|MASTERDOWN Link with \\w+ is down"
            + "|CLUSTERDOWN The cluster is down|TRYAGAIN Multiple keys request");
    private static final String ABORTED = "EXECABORT Transaction discarded because of: ";

    /** Why the command was not run. */
    public enum Kind {
        /** The server is a replica now, so no later command has written to it either. */
        DEMOTED,
        /** The server cannot serve just now, and may take the very next command. */
        UNAVAILABLE,
        MOVED,
        ASK
    }

    /** The refusal that a reply is; null if the server ran the command, or will never run it. */
    public static @Nullable ServerRefusal of(Reply reply, Backend from, boolean cluster) {
        if (!reply.isError()) {
            return null;
        }
        String error = reply.text();
        String cause = error.startsWith(ABORTED) ? error.substring(ABORTED.length()) : error;
        Matcher redirection = REDIRECTION.matcher(cause);
        if (cluster && redirection.matches()) {
            String endpoint = redirection.group(2);
            return new ServerRefusal(
                    Kind.valueOf(redirection.group(1)),
                    error,
                    endpoint.lastIndexOf(':') == 0 ? from.instance().address().host() + endpoint : endpoint);
        }
        if (DEMOTED.matcher(cause).lookingAt()) {
            return new ServerRefusal(Kind.DEMOTED, error, "");
        }
        return UNAVAILABLE.matcher(cause).lookingAt() ? new ServerRefusal(Kind.UNAVAILABLE, error, "") : null;
    }

    public boolean redirects() {
        return !endpoint.isEmpty();
    }
}
