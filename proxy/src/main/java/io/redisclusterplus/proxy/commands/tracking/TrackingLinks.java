package io.redisclusterplus.proxy.commands.tracking;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.PrivateLinks;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The links of a client that has CLIENT TRACKING on. For each master, one carries its commands with the client's own
 * options, and redirects invalidations to a second, which speaks RESP3 whatever the client does.
 *
 * <p>A server forgets what a link has read when that closes. The client is then told to drop all that it has cached.
 */
final class TrackingLinks implements PrivateLinks {

    private final Caller caller;
    private final Collection<List<String>> options;
    private final Consumer<String> invalidate;
    private final Map<Backend, Pair> pairs = new HashMap<>();

    /** {@code invalidate} gets an encoded array of keys, or RESP3's null for all. */
    TrackingLinks(Caller caller, Collection<List<String>> options, Consumer<String> invalidate) {
        this.caller = caller;
        this.options = options;
        this.invalidate = invalidate;
    }

    @Override
    public @Nullable BackendLink to(Backend master) {
        Pair pair = pairs.get(master);
        if (pair != null && !pair.profile.equals(caller.profile())) {
            pair.closed();
            pair = null;
        }
        if (pair == null) {
            BackendLink receiver = master.open(caller.feedProfile(), List.of());
            if (receiver == null) {
                return null;
            }
            pair = new Pair(receiver);
            pairs.put(master, pair);
        }
        return pair.commands();
    }

    @Override
    public boolean owns(BackendLink link) {
        Pair pair = pairs.get(link.backend());
        return pair != null && pair.commands == link;
    }

    @Override
    public void distrust() {
        invalidate.accept(Invalidations.EVERYTHING);
    }

    /** The command that turns tracking on for one of these links. */
    Command enabling(BackendLink link, List<String> its) {
        return requireNonNull(pairs.get(link.backend())).enabling(its);
    }

    /** The link to {@code first} has taken more options, which the others need too. */
    void spread(Backend first, List<String> more) {
        for (Pair pair : List.copyOf(pairs.values())) {
            BackendLink link = pair.commands;
            if (link != null && link.backend() != first) {
                if (link.isReady()) {
                    link.send(pair.enabling(more), Exchange.IGNORED);
                } else {
                    pair.closed();
                }
            }
        }
    }

    void leaveFormerMasters() {
        pairs.values().stream()
                .filter(pair -> !pair.receiver.backend().isMaster())
                .toList()
                .forEach(Pair::closed);
    }

    void close() {
        List.copyOf(pairs.values()).forEach(Pair::closed);
    }

    private final class Pair implements BackendLink.Listener {
        final Profile profile = caller.profile();
        final BackendLink receiver;

        @Nullable
        BackendLink commands;

        boolean used;

        Pair(BackendLink receiver) {
            this.receiver = receiver;
            receiver.listen(this);
        }

        /** Until the receiver is ready, that stands in: nothing is sent on a link before it is. */
        @Nullable
        BackendLink commands() {
            if (receiver.isClosed()) {
                closed();
            }
            if (!receiver.isReady()) {
                return receiver;
            }
            if (commands == null) {
                commands = receiver.backend()
                        .open(profile, options.stream().map(this::enabling).toList());
                if (commands != null) {
                    commands.listen(this);
                }
            }
            BackendLink link = commands;
            if (link != null && link.isClosed()) {
                closed();
            }
            used |= link != null && link.isReady();
            return link;
        }

        Command enabling(List<String> its) {
            return Command.of(Stream.concat(
                            Stream.of("CLIENT", "TRACKING", "ON", "REDIRECT", Long.toString(receiver.id())),
                            its.stream())
                    .toList());
        }

        @Override
        public void pushed(Reply message) {
            List<Reply> parts = message.elements();
            if (parts.getFirst().text().equals("invalidate")) {
                invalidate.accept(parts.getLast().encoded());
            }
        }

        @Override
        public void closed() {
            if (pairs.remove(receiver.backend(), this)) {
                receiver.close();
                if (commands != null) {
                    commands.close();
                }
                if (used) {
                    distrust();
                }
                if (receiver.refusal() != null || (commands != null && commands.refusal() != null)) {
                    // Its password or its right to track is gone, so it can trust its cache no longer.
                    caller.context.batcher().later(caller.channel::hangUp);
                }
                caller.channel.wake();
            }
        }
    }
}
