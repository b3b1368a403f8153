package io.redisclusterplus.proxy.commands.pubsub;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One link of a client to each of several members, on which the same commands start a stream of messages. */
final class MemberFeeds {
    private final Caller caller;
    private final BiConsumer<Backend, Reply> receiver;
    private final Set<List<String>> commands = new LinkedHashSet<>();
    private final Map<Backend, Feed> feeds = new HashMap<>();

    /** Each of the commands is confirmed once, by OK, an error or a subscription's count. All else is a message. */
    MemberFeeds(Caller caller, BiConsumer<Backend, Reply> receiver) {
        this.caller = caller;
        this.receiver = receiver;
    }

    void add(List<String> command) {
        if (commands.add(command)) {
            feeds.values().forEach(feed -> feed.post(command));
        }
    }

    void remove(List<String> command, List<String> undo) {
        if (commands.remove(command)) {
            feeds.values().forEach(feed -> feed.post(undo));
        }
    }

    /** Follows these members. Says whether all of them that answer have confirmed; if not, the session is parked. */
    boolean follow(List<Backend> members) {
        List<Backend> wanted = commands.isEmpty() ? List.of() : members;
        List.copyOf(feeds.keySet()).stream()
                .filter(member -> !wanted.contains(member))
                .forEach(member -> requireNonNull(feeds.remove(member)).link.close());
        boolean settled = true;
        for (Backend member : wanted) {
            if (member.instance().answers(caller.now())) {
                settled &= follow(member);
            }
        }
        if (!settled) {
            caller.channel.park();
        }
        return settled;
    }

    private boolean follow(Backend member) {
        long now = caller.now();
        Feed feed = feeds.get(member);
        if (feed == null || (feed.link.isClosed() && now - feed.openedAt > Ticks.SECOND)) {
            BackendLink link = member.lease(caller.feedProfile());
            if (link == null) {
                return false;
            }
            feed = new Feed(link, now);
            feeds.put(member, feed);
        }
        if (feed.link.isReady() && !feed.started) {
            feed.started = true;
            feed.link.listen(feed);
            commands.forEach(feed::post);
        }
        return feed.link.isClosed() || (feed.started && feed.unconfirmed == 0);
    }

    /** Why a member sends nothing; null if it does, or has not said. */
    @Nullable
    String refusalOf(@Nullable Backend member) {
        Feed feed = feeds.get(member);
        if (feed == null || feed.error != null) {
            return feed == null ? null : feed.error;
        }
        return feed.link.isClosed() ? requireNonNullElse(feed.link.refusal(), "ERR rcp-proxy lost the server") : null;
    }

    void close() {
        commands.clear();
        follow(List.of());
    }

    private final class Feed implements BackendLink.Listener {
        final BackendLink link;
        final long openedAt;
        boolean started;
        int unconfirmed;

        @Nullable
        String error;

        Feed(BackendLink link, long openedAt) {
            this.link = link;
            this.openedAt = openedAt;
        }

        void post(List<String> command) {
            if (started && link.isReady()) {
                unconfirmed++;
                link.post(Command.of(command));
            }
        }

        @Override
        public void pushed(Reply reply) {
            boolean confirms = unconfirmed > 0
                    && (reply.isAggregate()
                            ? reply.elements().getFirst().text().endsWith("subscribe")
                            : reply.isError() || reply.text().equals("OK"));
            if (!confirms) {
                receiver.accept(link.backend(), reply);
                return;
            }
            if (reply.isError()) {
                error = reply.text();
            }
            unconfirmed--;
            caller.channel.wake();
        }

        @Override
        public void closed() {
            caller.channel.wake();
        }
    }
}
