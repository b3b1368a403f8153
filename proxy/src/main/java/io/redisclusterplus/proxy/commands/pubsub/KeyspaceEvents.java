package io.redisclusterplus.proxy.commands.pubsub;

import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.HashSlot;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * A subscriber's keyspace events from the shards other than the home. A cluster passes published messages to every
 * node, and events to none. So the topics that can carry events are subscribed to everywhere, and only events are
 * taken.
 */
final class KeyspaceEvents {
    private static final List<String> PREFIXES = List.of("__key", "__subkey");
    private static final Pattern EVENT = Pattern.compile("__(sub)?key[a-z]+@\\d+__:");
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[\\\\]");

    private final Caller caller;
    private final Predicate<Topic> subscribed;
    private final MemberFeeds feeds;
    private boolean used;

    KeyspaceEvents(Caller caller, Predicate<Topic> subscribed) {
        this.caller = caller;
        this.subscribed = subscribed;
        feeds = new MemberFeeds(caller, (shard, message) -> take(message));
    }

    private static boolean mayCarryEvents(Topic topic) {
        boolean pattern = topic.kind().equals("p");
        String literal = pattern ? WILDCARD.split(topic.name(), 2)[0] : topic.name();
        return !topic.kind().equals("s")
                && PREFIXES.stream()
                        .anyMatch(prefix -> literal.startsWith(prefix) || (pattern && prefix.startsWith(literal)));
    }

    void add(Topic topic) {
        if (mayCarryEvents(topic)) {
            used = true;
            feeds.add(List.of(topic.kind() + "subscribe", topic.name()));
        }
    }

    void remove(Topic topic) {
        feeds.remove(
                List.of(topic.kind() + "subscribe", topic.name()), List.of(topic.kind() + "unsubscribe", topic.name()));
    }

    /** Follows a change of masters, and says whether every shard that answers sends its events now. */
    boolean renew() {
        Backends backends = caller.backends();
        return !used
                || feeds.follow(backends.masters().stream()
                        .filter(master ->
                                master != backends.route(HashSlot.NONE).master())
                        .toList());
    }

    private void take(Reply message) {
        List<Reply> parts = message.elements();
        if (parts.size() >= 3
                && EVENT.matcher(parts.get(parts.size() - 2).text()).lookingAt()
                && subscribed.test(
                        new Topic(parts.size() == 4 ? "p" : "", parts.get(1).text()))) {
            PubSubReplies.forward(caller, message);
        }
    }

    void close() {
        feeds.close();
    }
}
