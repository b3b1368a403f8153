package io.redisclusterplus.proxy.commands.pubsub;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.ServerRefusal;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.ExclusiveTask;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.HashSlot;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A client's subscriptions, on links of its own. When a master changes or a link ends, they are renewed without a word
 * to the client. The links always speak RESP3.
 */
public final class Subscriptions {

    private final Caller caller;
    private final Set<Topic> topics = new LinkedHashSet<>();
    private final Set<Topic> toRenew = new LinkedHashSet<>();
    private final Map<Topic, Feed> placed = new HashMap<>();
    private final Map<Backend, Feed> feeds = new HashMap<>();
    private final KeyspaceEvents events;
    private int patterns;
    private int shardTopics;
    private int epoch;
    private long renewAt;

    /** A command that was sent and awaits a confirmation for each topic. A renewal has no {@code change}. */
    private record Ask(
            boolean subscribe,
            Deque<Topic> topics,
            @Nullable Change change) {}

    public Subscriptions(Caller caller) {
        this.caller = caller;
        events = new KeyspaceEvents(caller, topics::contains);
    }

    public boolean isEmpty() {
        return topics.isEmpty();
    }

    public int count(String kind) {
        return kind.equals("s") ? shardTopics : kind.equals("p") ? patterns : topics.size() - shardTopics - patterns;
    }

    public ExclusiveTask change(Command command, CommandSpec spec) {
        return new Change(spec.name(), command.words().subList(1, command.count()));
    }

    /** Moves subscriptions to the servers where they belong now. */
    public void renew() {
        events.renew();
        if (epoch != caller.backends().epoch()) {
            epoch = caller.backends().epoch();
            Map.copyOf(placed).forEach((topic, feed) -> {
                Backend home = home(topic);
                if (home != null && home != feed.link.backend()) {
                    feed.link.close();
                }
            });
        }
        for (Topic topic : toRenew.isEmpty() || caller.now() < renewAt ? List.<Topic>of() : List.copyOf(toRenew)) {
            Feed feed = feed(topic);
            if (feed != null && feed.link.refusal() != null) {
                expel(Reply.error(feed.link.refusal()));
                return;
            }
            if (feed != null && feed.link.isReady()) {
                toRenew.remove(topic);
                feed.ask(new Ask(true, new ArrayDeque<>(List.of(topic)), null));
            }
        }
        if (!toRenew.isEmpty()) {
            caller.channel.park();
        }
    }

    /** The user may no longer have a subscription, and Redis closes such a client too. */
    private void expel(Reply error) {
        caller.answer(error);
        caller.channel.closeAfterReplies();
        close();
    }

    private @Nullable Backend home(Topic topic) {
        int slot = topic.kind().equals("s") ? HashSlot.of(Command.of(topic.name()), 0) : HashSlot.NONE;
        return caller.backends().route(slot).master();
    }

    /** The feed of the topic's server, which may be connecting or have been refused. */
    private @Nullable Feed feed(Topic topic) {
        Backend home = home(topic);
        if (home == null) {
            return null;
        }
        Feed feed = feeds.get(home);
        if (feed != null && feed.link.refusal() != null) {
            return feeds.remove(home);
        }
        if (feed != null && !feed.link.isClosed() && feed.link.profile().equals(caller.feedProfile())) {
            return feed;
        }
        if (feed != null) {
            feed.link.close();
        }
        BackendLink link = home.lease(caller.feedProfile());
        return link == null ? null : new Feed(link);
    }

    private void add(Topic topic) {
        if (topics.add(topic)) {
            tally(topic, 1);
            events.add(topic);
        }
    }

    private void tally(Topic topic, int change) {
        shardTopics += topic.kind().equals("s") ? change : 0;
        patterns += topic.kind().equals("p") ? change : 0;
    }

    private void confirm(String verb, String kind, @Nullable String name) {
        int count = kind.equals("s") ? shardTopics : topics.size() - shardTopics;
        caller.out.push(PubSubReplies.confirmation(verb, name, count, caller.protocol()));
    }

    /** The links and their topics, or null while any subscription is changing. */
    @Nullable
    public Map<BackendLink, List<Topic>> settled() {
        if (placed.size() < topics.size() || feeds.values().stream().anyMatch(feed -> !feed.asks.isEmpty())) {
            return null;
        }
        return topics.stream().collect(Collectors.groupingBy(topic -> requireNonNull(placed.get(topic)).link));
    }

    /** Takes over subscriptions from another process, with their link if its server is known. */
    public void adopt(@Nullable BackendLink link, List<Topic> theirs) {
        theirs.forEach(this::add);
        if (link == null) {
            toRenew.addAll(theirs);
        } else {
            Feed feed = new Feed(link);
            link.listen(feed);
            theirs.forEach(topic -> placed.put(topic, feed));
        }
    }

    public void close() {
        topics.clear();
        shardTopics = 0;
        patterns = 0;
        events.close();
        placed.clear();
        toRenew.clear();
        List.copyOf(feeds.values()).forEach(feed -> feed.link.close());
        feeds.clear();
    }

    /** One of the client's six commands. */
    private final class Change implements ExclusiveTask {
        final String verb;
        final boolean subscribe;
        final String kind;
        final Deque<Topic> left = new ArrayDeque<>();
        boolean started;
        boolean asking;

        Change(String verb, List<String> names) {
            this.verb = verb;
            subscribe = !verb.endsWith("unsubscribe");
            kind = Topic.kindOf(verb);
            names.forEach(name -> left.add(new Topic(kind, name)));
        }

        @Override
        public boolean advance() {
            if (!started && left.isEmpty()) {
                startWithoutNames();
            }
            if (!started && subscribe) {
                left.forEach(events::add);
            }
            started = true;
            while (events.renew() && !asking && !left.isEmpty() && !caller.links.isBackingOff() && step()) {
                caller.links.progressed();
            }
            boolean finished = !asking && left.isEmpty();
            if (finished && topics.isEmpty()) {
                close();
            }
            return finished;
        }

        private void startWithoutNames() {
            if (subscribe) {
                caller.write(CommandErrors.wrongArity(verb));
                return;
            }
            topics.stream().filter(topic -> topic.kind().equals(kind)).forEach(left::add);
            if (left.isEmpty()) {
                confirm(verb, kind, null);
            }
        }

        /** Asks the server about the next topics, or settles one that needs no server and says so. */
        private boolean step() {
            Topic first = left.getFirst();
            Feed feed = subscribe ? feed(first) : placed.get(first);
            if (!subscribe && feed == null) {
                done(first);
                return true;
            }
            if (feed != null && feed.link.isReady()) {
                asking = true;
                feed.ask(new Ask(
                        subscribe,
                        left.stream()
                                .takeWhile(topic -> subscribe || placed.get(topic) == feed)
                                .collect(Collectors.toCollection(ArrayDeque::new)),
                        this));
                return false;
            }
            String refusal = feed == null ? null : feed.link.refusal();
            Reply failure = refusal == null ? caller.links.waitOrGiveUp(true) : Reply.error(refusal);
            if (failure != null) {
                fail(failure);
            }
            return false;
        }

        void done(Topic topic) {
            left.remove();
            toRenew.remove(topic);
            if (subscribe) {
                add(topic);
            } else if (topics.remove(topic)) {
                tally(topic, -1);
                events.remove(topic);
            }
            confirm(verb, kind, topic.name());
        }

        void fail(Reply error) {
            left.stream().filter(topic -> !topics.contains(topic)).forEach(events::remove);
            left.clear();
            caller.write(error);
        }
    }

    /** The link to one server. */
    private final class Feed implements BackendLink.Listener {
        final BackendLink link;
        final Deque<Ask> asks = new ArrayDeque<>();

        Feed(BackendLink link) {
            this.link = link;
            feeds.put(link.backend(), this);
        }

        void ask(Ask ask) {
            List<String> words = new ArrayList<>();
            words.add(ask.topics().getFirst().kind() + (ask.subscribe() ? "subscribe" : "unsubscribe"));
            for (Topic topic : ask.topics()) {
                words.add(topic.name());
                if (ask.change() == null) {
                    placed.put(topic, this);
                }
            }
            asks.add(ask);
            link.listen(this);
            link.post(Command.of(words));
        }

        @Override
        public void pushed(Reply reply) {
            if (reply.isError()) {
                refused(asks.remove(), reply);
                caller.channel.wake();
                return;
            }
            List<Reply> parts = reply.elements();
            String verb = parts.getFirst().text();
            if (verb.endsWith("message")) {
                PubSubReplies.forward(caller, reply);
            } else {
                confirmed(verb, parts.get(1).text());
                caller.channel.wake();
            }
        }

        private void confirmed(String verb, String name) {
            Ask ask = asks.peek();
            if (verb.equals("sunsubscribe")
                    && (ask == null
                            || ask.subscribe()
                            || !ask.topics().getFirst().equals(new Topic("s", name)))) {
                // The server says so unasked when the channel's slot has left it.
                displace(new Topic("s", name));
                return;
            }
            Topic topic = requireNonNull(ask).topics().remove();
            Change change = ask.change();
            if (change != null) {
                placed.compute(topic, (same, before) -> ask.subscribe() ? this : null);
                change.done(topic);
            }
            if (ask.topics().isEmpty()) {
                finish(asks.remove());
            }
        }

        private void refused(Ask ask, Reply error) {
            ServerRefusal refusal =
                    ServerRefusal.of(error, link.backend(), caller.backends().isCluster());
            Change change = ask.change();
            finish(ask);
            if (change == null && refusal == null) {
                expel(Reply.error(error.text()));
            } else if (change == null) {
                ask.topics().forEach(this::displace);
            } else if (refusal == null || caller.links.isOutOfPatience()) {
                change.fail(refusal == null ? error : caller.links.finalError(refusal));
            } else {
                caller.links.noteBounce(link.backend(), refusal, false, caller.now());
                caller.links.backOff(4);
            }
        }

        private void finish(Ask ask) {
            if (ask.change() != null) {
                ask.change().asking = false;
            }
        }

        private void displace(Topic topic) {
            if (placed.remove(topic, this)) {
                toRenew.add(topic);
                renewAt = caller.now() + 10 * Ticks.MILLISECOND;
                caller.context.discovery().refreshSoon(true);
            }
        }

        @Override
        public void closed() {
            feeds.remove(link.backend(), this);
            asks.forEach(this::finish);
            asks.clear();
            topics.stream().filter(topic -> placed.remove(topic, this)).forEach(toRenew::add);
            caller.channel.wake();
        }
    }
}
