package io.redisclusterplus.proxy.commands.pubsub;

/** What a client subscribes to. {@code kind} is "" for a channel, "p" for a pattern and "s" for a shard channel. */
public record Topic(String kind, String name) {
    /** The kind of topic that a command such as {@code punsubscribe} is about. */
    public static String kindOf(String verb) {
        return verb.replaceFirst("(un)?subscribe$", "");
    }
}
