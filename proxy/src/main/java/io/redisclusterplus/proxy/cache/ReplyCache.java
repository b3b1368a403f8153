package io.redisclusterplus.proxy.cache;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.LongObjectHashMap;
import io.netty.util.collection.LongObjectMap;
import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.Buffers;
import io.redisclusterplus.proxy.backend.ControlLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.FlushBatcher;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.metrics.Traffic;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.topology.ProxyTimings;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/**
 * The replies to one event loop's hottest reads.
 *
 * <p>A master sends a key's invalidation before it answers anything that is asked after the write. Both come over its
 * {@link ControlLink}. So a reply that is still here when the master has answered a question sent after time T lacks no
 * write that was acknowledged before T. The caller chooses T by its consistency.
 *
 * <p>A reply belongs to the profile that fetched it, on a link of that profile, so the server has checked the rights.
 * Readers that come while it is being fetched share that request. It is kept for a second at most: the server must go
 * on seeing the key in use, or it would evict the hottest keys first.
 */
public final class ReplyCache {
    /** With the counts halved ten times a second, this takes a burst of four, or about 20 reads a second. */
    private static final int HOT = 4;

    private static final int MAX_COMMAND = 1024;
    private static final long MAX_AGE = Ticks.SECOND;

    /** How many of the oldest replies are looked at to make room for a hotter one. */
    private static final int EVICTION_SAMPLE = 64;

    /** Above this share of all buffers, the cache gives its memory to clients. */
    private static final double YIELD_AT = 0.65;

    /** Fetches go to the master. While that is short of CPU, replicas serve smaller replies more cheaply. */
    private static final int LARGE_REPLY = 16 << 10;

    private final long capacity;
    public final CacheGate gate;
    private final Backends backends;
    private final FlushBatcher batcher;
    private final Traffic traffic;
    private final ReadFrequency frequency = new ReadFrequency();
    private final LongObjectMap<CachedRead> byHash = new LongObjectHashMap<>();
    private final SequencedSet<CachedRead> byAge = new LinkedHashSet<>();
    private final Map<Backend, TrackedMaster> masters = new HashMap<>();
    private long bytes;
    private int epoch;

    /** A capacity of 0 turns the cache off. */
    public ReplyCache(long capacity, CacheGate gate, Backends backends, FlushBatcher batcher, Traffic traffic) {
        this.capacity = capacity;
        this.gate = gate;
        this.backends = backends;
        this.batcher = batcher;
        this.traffic = traffic;
    }

    /**
     * Counts a read. If the cache can take it, returns how: the caller then calls {@link Lookup#serve}, or drops it.
     */
    public @Nullable Lookup find(Command command, CommandSpec spec, Profile profile, ShardRoute route) {
        if (capacity == 0 || !spec.isCacheable() || command.count() < 2 || command.length() > MAX_COMMAND) {
            return null;
        }
        long hash = hash(command, profile);
        boolean hot = frequency.add(hash) >= HOT;
        CachedRead read = byHash.isEmpty() ? null : byHash.get(hash);
        if ((read == null && !hot) || !gate.isOpen() || !route.masterAnswers(batcher.now())) {
            return null;
        }
        read = current(read);
        if (read == null) {
            read = fetch(hash, command, spec, profile, route);
        }
        return read == null || read.state == CachedRead.State.PASSED_ON || !read.answers(profile, command)
                ? null
                : new Lookup(read);
    }

    private @Nullable CachedRead current(@Nullable CachedRead read) {
        follow();
        if (read != null && batcher.now() >= read.expiresAt) {
            remove(read);
        }
        return read == null || read.state == CachedRead.State.REMOVED ? null : read;
    }

    private static long hash(Command command, Profile profile) {
        ByteBuf in = command.bytes();
        int end = command.start() + command.length();
        long hash = profile.hashCode();
        for (int at = command.start(); at < end; at += Long.BYTES) {
            hash = (hash ^ in.getLongLE(Math.min(at, end - Long.BYTES))) * 0x9e3779b97f4a7c15L;
            hash ^= hash >>> 29;
        }
        return hash;
    }

    private @Nullable CachedRead fetch(
            long hash, Command command, CommandSpec spec, Profile profile, ShardRoute route) {
        Backend master = requireNonNull(route.master());
        TrackedMaster source = tracked(master);
        BackendLink link = master.shared(profile);
        if (link == null || !link.isReady() || !source.isTracking(batcher.now())) {
            return null;
        }
        CachedRead read = new CachedRead(hash, profile, command, source, batcher.now());
        if (!makeRoom(read, read.bytes())) {
            return null;
        }
        read.expiresAt = read.askedAt + MAX_AGE;
        byHash.put(hash, read);
        byAge.add(read);
        account(read.bytes());
        Fetch fetch = new Fetch(read, link, route.needsMasterSpared() ? LARGE_REPLY : 0);
        source.track(read, spec.name().startsWith("h") && backends.commands().has("hpttl"), fetch::tracked);
        return read;
    }

    private TrackedMaster tracked(Backend master) {
        return masters.computeIfAbsent(master, key -> new TrackedMaster(key, this, backends.isCluster()));
    }

    private final class Fetch implements Exchange {
        final CachedRead read;
        final BackendLink link;
        final int leastBytes;

        Fetch(CachedRead read, BackendLink link, int leastBytes) {
            this.leastBytes = leastBytes;
            this.read = read;
            this.link = link;
            read.retain();
        }

        void tracked(long millis) {
            if (millis == TrackedMaster.UNCACHEABLE) {
                passOn(read);
            } else if (millis >= 0 && millis < 2 * MAX_AGE / Ticks.MILLISECOND) {
                read.expiresAt = Math.min(
                        read.expiresAt, read.askedAt + millis * Ticks.MILLISECOND - ProxyTimings.EXPIRY_MARGIN);
            }
            if (link.isReady() && read.source.backend.isMaster()) {
                traffic.cacheFills.incrementAndGet();
                link.send(read.command, this);
            } else {
                lost();
            }
        }

        @Override
        public void replied(Reply reply) {
            if (reply.isError()) {
                lost();
                return;
            }
            boolean kept = read.state == CachedRead.State.LOADING
                    && reply.length() >= leastBytes
                    && reply.length() <= capacity / 2
                    && Buffers.fullness() < YIELD_AT
                    && makeRoom(read, reply.length());
            read.reply = kept ? reply.copy() : reply.keep();
            if (kept) {
                read.state = CachedRead.State.VALID;
                account(reply.length());
            } else {
                passOn(read);
            }
            end();
        }

        @Override
        public void lost() {
            passOn(read);
            end();
        }

        private void end() {
            read.fetched = true;
            read.waiting.forEach(Runnable::run);
            read.waiting.clear();
            done(read);
        }
    }

    private static void done(CachedRead read) {
        if (!read.release() && read.state == CachedRead.State.PASSED_ON) {
            read.trim();
        }
    }

    /** A client's read that the cache has taken. */
    public final class Lookup implements ControlLink.Asker, Runnable {
        private final CachedRead read;
        private @Nullable Exchange reader;
        private long since;

        private Lookup(CachedRead read) {
            this.read = read;
        }

        /** Whether the read can be served without asking the master anew, or is still being fetched. */
        public boolean isCheckedSince(long time) {
            return !read.fetched || read.source.backend.control().since(Math.max(time, gate.distrustedAt())) != null;
        }

        /** Gives a reply with every write that was acknowledged before {@code time}. A miss counts as lost. */
        public void serve(long time, Exchange client) {
            since = Math.max(time, gate.distrustedAt());
            reader = client;
            read.retain();
            if (read.fetched) {
                run();
            } else {
                read.waiting.add(this);
                read.source.backend.control().ask(since, early -> {});
            }
        }

        @Override
        public void run() {
            read.source.backend.control().ask(since, this);
        }

        @Override
        public void answered(ControlLink.@Nullable Position position) {
            Reply reply = read.reply;
            boolean unchanged = read.state == CachedRead.State.VALID && batcher.now() < read.expiresAt;
            try {
                if (position == null || !position.master() || reply == null || !(unchanged || read.askedAt >= since)) {
                    requireNonNull(reader).lost();
                    return;
                }
                if (read.uses++ > 0) {
                    traffic.countCacheHit();
                }
                requireNonNull(reader).replied(reply);
            } finally {
                done(read);
            }
        }
    }

    /** Evicts colder replies, and says whether that many more bytes fit now. */
    private boolean makeRoom(CachedRead wanted, long more) {
        if (bytes + more <= capacity) {
            return true;
        }
        int heat = frequency.of(wanted.hash);
        List<CachedRead> colder = byAge.stream()
                .limit(EVICTION_SAMPLE)
                .filter(other -> other.state == CachedRead.State.VALID && 2 * frequency.of(other.hash) < heat)
                .toList();
        if (bytes + more - colder.stream().mapToLong(CachedRead::bytes).sum() > capacity) {
            return false;
        }
        for (Iterator<CachedRead> each = colder.iterator(); bytes + more > capacity; ) {
            remove(each.next());
        }
        return true;
    }

    /**
     * Drops a reply whose key has changed. A key that is written about as often as it is read costs more here than it
     * saves.
     */
    void invalidate(CachedRead read) {
        if (read.fetched && read.uses < 2 && read.refCnt() == 1) {
            passOn(read);
        } else {
            remove(read);
        }
    }

    private void passOn(CachedRead read) {
        if (read.state == CachedRead.State.LOADING || read.state == CachedRead.State.VALID) {
            long before = read.bytes();
            read.state = CachedRead.State.PASSED_ON;
            account(read.bytes() - before);
            read.source.untrack(read);
            read.trim();
        }
    }

    void remove(CachedRead read) {
        if (read.state != CachedRead.State.REMOVED) {
            account(-read.bytes());
            read.state = CachedRead.State.REMOVED;
            byHash.remove(read.hash);
            byAge.remove(read);
            read.source.untrack(read);
            read.release();
        }
    }

    private void account(long change) {
        bytes += change;
        traffic.cacheBytes.lazySet(bytes);
    }

    private void follow() {
        if (epoch != backends.epoch()) {
            epoch = backends.epoch();
            clear();
        }
    }

    private void clear() {
        List.copyOf(byAge).forEach(this::remove);
    }

    /** Drops old replies, and has each master vouch for the others. Runs every {@link ProxyTimings#TICK}. */
    public void tick() {
        if (capacity == 0) {
            return;
        }
        follow();
        frequency.decay();
        if (Buffers.fullness() > YIELD_AT) {
            clear();
        }
        while (!byAge.isEmpty() && batcher.now() - byAge.getFirst().askedAt > MAX_AGE) {
            remove(byAge.getFirst());
        }
        masters.keySet().removeIf(backend -> !backend.isMaster());
        for (Backend master : backends.masters()) {
            if (tracked(master).isTracking(batcher.now()) && !byAge.isEmpty()) {
                master.control().ask(batcher.now(), heartbeat -> {});
            }
        }
    }
}
