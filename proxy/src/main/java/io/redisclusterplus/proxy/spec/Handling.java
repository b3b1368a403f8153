package io.redisclusterplus.proxy.spec;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The commands that cannot simply be passed on, because they concern the connection or more than one server. */
public enum Handling {
    FORWARD,
    AUTH("auth"),
    HELLO("hello"),
    SELECT("select"),
    RESET("reset"),
    QUIT("quit"),
    /** The start of an HTTP request, over which Redis closes the connection. */
    HANG_UP("post", "host:"),
    CLIENT("client|id", "client|setname", "client|getname", "client|setinfo", "client|info"),
    /** About the proxy's other clients. */
    OTHER_CLIENTS("client|list", "client|kill", "client|unblock"),
    REPLY_MODE("client|reply"),
    TRACKING("client|tracking", "client|caching", "client|getredir", "client|trackinginfo"),
    MONITOR("monitor"),
    SENTINEL("sentinel"),
    MULTI("multi"),
    EXEC("exec"),
    DISCARD("discard"),
    WATCH("watch"),
    UNWATCH("unwatch"),
    SUBSCRIPTION("subscribe", "psubscribe", "ssubscribe", "unsubscribe", "punsubscribe", "sunsubscribe"),
    WAIT("wait"),
    WAITAOF("waitaof"),
    SCAN("scan", "hscan", "sscan", "zscan"),
    INFO("info"),
    PUBSUB("pubsub|channels", "pubsub|shardchannels", "pubsub|numsub", "pubsub|shardnumsub", "pubsub|numpat"),
    SCRIPT_SOURCE("eval", "eval_ro"),
    SCRIPT_CALL("evalsha", "evalsha_ro"),
    /** What a replica does not get from its master. */
    EVERY_MEMBER("script|load", "script|flush", "config|set", "acl|setuser", "acl|deluser"),
    /** Must get past the script that it is about. */
    INTERRUPT("script|kill", "function|kill", "function|stats"),
    CLUSTER("cluster", "asking", "readonly", "readwrite"),
    UNSUPPORTED("client", "sync", "psync", "replconf", "replicaof", "slaveof", "failover", "shutdown", "script|debug");

    private static final Map<String, Handling> BY_NAME = new HashMap<>();

    static {
        for (Handling handling : values()) {
            Stream.of(handling.names.split(" ", -1)).forEach(name -> BY_NAME.put(name, handling));
        }
        BY_NAME.remove("");
        Stream.of("client|help", "cluster|keyslot").forEach(name -> BY_NAME.put(name, FORWARD));
    }

    private final String names;

    Handling(String... names) {
        this.names = String.join(" ", names);
    }

    /** Whether the proxy copies the command's words to the heap, so that their size must be limited. */
    public boolean isDecoded() {
        return switch (this) {
            case AUTH, HELLO, CLIENT, SUBSCRIPTION, SCAN, OTHER_CLIENTS, TRACKING, SENTINEL, WAITAOF -> true;
            default -> false;
        };
    }

    static Set<String> names() {
        return BY_NAME.keySet();
    }

    /** A subcommand that is not listed is handled as its command is. */
    static Handling of(String name) {
        return BY_NAME.getOrDefault(name, BY_NAME.getOrDefault(name.replaceAll("\\|.*", ""), FORWARD));
    }
}
