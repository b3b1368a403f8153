package io.redisclusterplus.proxy.backend;

import io.netty.channel.epoll.EpollSocketChannel;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.topology.ProxyTimings;
import io.redisclusterplus.proxy.topology.RedisInstance;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One event loop's links to one member: a shared one for each profile, and those that a client has to itself. */
public final class Backend {
    private static final long RECONNECT_AFTER = 20 * Ticks.MILLISECOND;
    private static final long SHUN_FOR = Ticks.SECOND;
    private static final long BEHIND_FOR = 20 * Ticks.MILLISECOND;
    private static final long KEEP_SPARE = 30 * Ticks.SECOND;
    private static final int MAX_SPARES = 256;

    /** How many commands await this member's reply. */
    int outstanding;

    private boolean master;

    private final RedisInstance instance;
    private final Backends owner;
    private final ControlLink control;
    private final Map<Profile, BackendLink> shared = new HashMap<>();
    private final Deque<BackendLink> spares = new ArrayDeque<>();
    private final Set<BackendLink> open = new HashSet<>();
    private @Nullable BackendLink lastUsed;
    private long failedAt;
    private long shunnedUntil;
    private long carefulUntil;

    Backend(RedisInstance instance, Backends owner) {
        this.instance = instance;
        this.owner = owner;
        control = new ControlLink(this, owner);
    }

    public RedisInstance instance() {
        return instance;
    }

    public ControlLink control() {
        return control;
    }

    /** Counts commands that will be sent to it shortly, so that they weigh in the choice among members. */
    public void reserve(int commands) {
        outstanding += commands;
    }

    public boolean isMaster() {
        return master;
    }

    /** The link for all clients of a profile, which may still be connecting. Null while none can be opened. */
    public @Nullable BackendLink shared(Profile profile) {
        BackendLink link = known(profile);
        if (link == null || link.isClosed()) {
            link = open(profile, List.of());
            if (link != null) {
                shared.put(profile, link);
            }
        }
        lastUsed = link;
        return link;
    }

    private @Nullable BackendLink known(Profile profile) {
        return lastUsed != null && lastUsed.profile().equals(profile) ? lastUsed : shared.get(profile);
    }

    /** The shared link to a replica, if it is ready. A replica that does not know the user is seldom asked again. */
    @Nullable
    public BackendLink readable(Profile profile, long now) {
        BackendLink link = known(profile);
        if (now < shunnedUntil || (link != null && link.isClosed() && link.quietFor(now) < SHUN_FOR)) {

            return null;
        }
        link = shared(profile);
        if (link == null || !link.isReady()) {
            return null;
        }
        link.readAsReplica(owner.isCluster());
        return link;
    }

    void setMaster(boolean now) {
        if (now && !master) {
            shared.values().forEach(link -> link.readAsReplica(false));
        }
        master = now;
    }

    /** A link for one client alone, which gives it back or closes it. Null while none can be opened. */
    public @Nullable BackendLink lease(Profile profile) {
        for (Iterator<BackendLink> each = spares.iterator(); each.hasNext(); ) {
            BackendLink spare = each.next();
            if (spare.profile().equals(profile)) {
                each.remove();
                return spare;
            }
        }
        return open(profile, List.of());
    }

    /** Sends one command on a leased link, as soon as that is ready. */
    public void askOnce(Profile profile, Command command, Exchange exchange) {
        BackendLink link = lease(profile);
        if (link == null) {
            exchange.lost();
            return;
        }
        Consumer<Reply> receiver = reply -> {
            giveBack(link);
            exchange.replied(reply);
        };
        link.afterGreeting(() -> link.send(command, Exchange.of(receiver, exchange::lost)));
    }

    /** The link must be as it was when it was leased: no transaction, and no key watched. */
    public void giveBack(BackendLink link) {
        if (link.isReusable() && spares.size() < MAX_SPARES) {
            spares.push(link);
        } else {
            link.close();
        }
    }

    /** A new link that its caller owns, on which the commands of {@code setUp} run first. Null if there is none. */
    public @Nullable BackendLink open(Profile profile, List<Command> setUp) {
        if (instance.isDown() || owner.batcher().now() - failedAt < RECONNECT_AFTER) {
            return null;
        }
        BackendLink link = wrap(profile, new EpollSocketChannel());
        link.connect(owner.access().tls(), setUp);
        return link;
    }

    /** A link on a socket that is given, for one client alone. */
    public BackendLink wrap(Profile profile, EpollSocketChannel channel) {
        BackendLink link = new BackendLink(this, profile, owner, channel);
        open.add(link);
        return link;
    }

    void closed(BackendLink link, int unanswered) {
        outstanding -= unanswered;
        open.remove(link);
        spares.remove(link);
    }

    /** A link could not be opened. */
    void failed() {
        failedAt = owner.batcher().now();
    }

    /** Sends reads elsewhere for a while, because this replica could not serve one. */
    public void shun() {
        shunnedUntil = owner.batcher().now() + SHUN_FOR;
    }

    /** Gives this replica a moment without reads, because it lacked a write that one had to see. */
    public void letCatchUp() {
        shunnedUntil = Math.max(shunnedUntil, owner.batcher().now() + BEHIND_FOR);
    }

    /** Makes the logins that wait for this member start again at another. */
    void abandonLogins() {
        shared.values().stream()
                .filter(link -> link.profile().isAside())
                .toList()
                .forEach(BackendLink::close);
    }

    /**
     * It may be fenced. Were the fence lifted between two writes of a pipeline, the second would overtake the first. So
     * until it has taken a write, each client sends it one at a time.
     */
    public void suspectFence() {
        carefulUntil = owner.batcher().now() + ProxyTimings.CAREFUL_FOR;
    }

    public void tookWrite() {
        carefulUntil = 0;
    }

    public boolean takesPipelinedWrites() {
        return owner.batcher().now() >= carefulUntil;
    }

    /** Closes the links that have waited too long. Only a master is waited for, since nobody can stand in for it. */
    void enforceDeadlines(long now, long timeout) {
        boolean silent = instance.silence(now) > (master ? timeout : ProxyTimings.GIVE_UP_AFTER);
        for (BackendLink link : List.copyOf(open)) {
            long quiet = link.quietFor(now);
            if ((silent && quiet > ProxyTimings.GIVE_UP_AFTER) || (link.isOwedAnswer() && quiet > timeout)) {
                link.close();
            }
        }
    }

    /** Closes the links that no client needs. Says whether any is left. */
    boolean closeUnused(Set<Profile> inUse, long now) {
        shared.values().removeIf(link -> {
            if (link.isIdle() && !inUse.contains(link.profile()) && link.quietFor(now) > KEEP_SPARE) {
                link.close();
            }
            return link.isClosed() && link.quietFor(now) > SHUN_FOR;
        });
        lastUsed = null;
        spares.stream().filter(link -> link.quietFor(now) > KEEP_SPARE).toList().forEach(BackendLink::close);
        return !open.isEmpty();
    }
}
