package io.redisclusterplus.proxy.cache;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.topology.Ticks;
import io.redisclusterplus.redis.Info;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A master whose control link has CLIENT TRACKING on. A key is tracked by asking for its time to live there, before
 * the client's own link reads it. So clients need no right beyond the read, and the proxy none to see values.
 *
 * <p>Redis invalidates nothing when rights change, databases are swapped or a whole slot is given away. The number of
 * calls of the commands that do so, and a cluster's epoch, are therefore asked for with every check of the offset. The
 * calls of that very question must grow, which shows that the server is counting.
 */
final class TrackedMaster implements BackendLink.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(TrackedMaster.class);
    private static final Command TRACKING = Command.of("CLIENT", "TRACKING", "ON");
    private static final String OWN_CALLS = "latency|histogram";
    private static final List<String> SILENT_CHANGES = List.of("acl|setuser", "acl|deluser", "acl|load", "swapdb");
    private static final Command CALLS =
            Command.of(Stream.concat(Stream.of("LATENCY", "HISTOGRAM", OWN_CALLS), SILENT_CHANGES.stream())
                    .toList());
    private static final Command CLUSTER_INFO = Command.of("CLUSTER", "INFO");
    private static final Command PING = Command.of("PING");
    private static final Command KEYSPACE = Command.of("INFO", "keyspace");
    private static final Pattern EXPIRING_FIELDS = Pattern.compile("(subexpiry|keys_with_volatile_items)=[1-9]");
    private static final long RETRY_AFTER = 10 * Ticks.SECOND;

    /** What {@link #track} reports for a key that must not be cached. */
    static final long UNCACHEABLE = -2;

    final Backend backend;
    private final ReplyCache cache;
    private final boolean cluster;
    private final Map<String, List<CachedRead>> byKey = new HashMap<>();
    private List<Long> silentChanges = List.of();
    private long ownCalls;
    private String clusterEpoch = "";
    private @Nullable String objection;
    private @Nullable BackendLink link;
    private boolean tracking;
    private boolean warned;
    private long retryAt;
    private int database;

    TrackedMaster(Backend backend, ReplyCache cache, boolean cluster) {
        this.backend = backend;
        this.cache = cache;
        this.cluster = cluster;
        backend.control().beforeEachQuestion(open -> {
            if (open == link && !byKey.isEmpty()) {
                lookForSilentChanges(open);
            }
        });
    }

    /** Whether keys can be tracked now. If not, it sets that up. */
    boolean isTracking(long now) {
        if (!tracking && now >= retryAt) {
            BackendLink open = backend.control().open();
            if (open != null && open.isReady()) {
                start(open, now);
            }
        }
        return tracking;
    }

    private void start(BackendLink open, long now) {
        if (open != link) {
            link = open;
            database = -1;
            open.listen(this);
        }
        retryAt = now + RETRY_AFTER;
        lookForSilentChanges(open);
        open.send(TRACKING, Exchange.of(reply -> objection = reply.isError() ? reply.text() : null));
        lookForSilentChanges(open);
        open.send(PING, Exchange.of(reply -> {
            tracking = objection == null;
            if (objection != null) {
                warn(objection);
            }
        }));
    }

    private void warn(String cause) {
        if (!warned && !cause.startsWith("BUSY")) {
            warned = true;
            LOG.warn(
                    "No replies of {} are cached: {}. That needs latency-tracking, and for the proxy's login {}",
                    backend.instance(),
                    cause.strip(),
                    "+client|tracking +latency|histogram +cluster|info +select +pttl %R~*");
        }
    }

    private void lookForSilentChanges(BackendLink open) {
        open.send(CALLS, Exchange.of(this::compareCalls));
        if (cluster) {
            open.send(CLUSTER_INFO, Exchange.of(this::compareEpoch));
        }
    }

    private void compareCalls(Reply reply) {
        List<Long> changes =
                SILENT_CHANGES.stream().map(command -> calls(reply, command)).toList();
        long own = calls(reply, OWN_CALLS);
        if (own <= ownCalls) {
            stop(reply.isError() ? reply.text() : "latency-tracking is off");
        } else if (!changes.equals(silentChanges)) {
            forgetAll();
        }
        ownCalls = own;
        silentChanges = changes;
    }

    private static long calls(Reply histograms, String command) {
        return histograms
                .field(command)
                .flatMap(histogram -> histogram.field("calls"))
                .map(Reply::number)
                .orElse(0L);
    }

    private void compareEpoch(Reply reply) {
        String epoch = Info.parse(reply.text()).text("cluster_current_epoch");
        if (reply.isError()) {
            stop(reply.text());
        } else if (!epoch.equals(clusterEpoch)) {
            forgetAll();
        }
        clusterEpoch = epoch;
    }

    /** If it was tracking, it tries once more at once: the cause may be CONFIG RESETSTAT. */
    private void stop(String cause) {
        objection = cause;
        retryAt = tracking ? 0 : retryAt;
        tracking = false;
        forgetAll();
    }

    /**
     * Has the server track a read's key, and gives its milliseconds to live: -1 for ever, or {@link #UNCACHEABLE}.
     *
     * @param fieldsMayExpire it is a hash, whose fields can expire long before the server notices
     */
    void track(CachedRead read, boolean fieldsMayExpire, LongConsumer then) {
        byKey.computeIfAbsent(read.key, key -> new ArrayList<>(1)).add(read);
        BackendLink open = requireNonNull(link);
        if (database != read.profile.database()) {
            database = read.profile.database();
            open.send(Command.of("SELECT", Integer.toString(database)), Exchange.of(reply -> {
                if (reply.isError()) {
                    warn(reply.text());
                    open.close();
                    retryAt = Ticks.now() + RETRY_AFTER;
                }
            }));
        }
        AtomicLong millis = new AtomicLong();
        Consumer<Reply> note = reply -> millis.set(lifeLeft(reply, millis.get()));
        Exchange last = Exchange.of(note.andThen(reply -> then.accept(millis.get())), () -> then.accept(UNCACHEABLE));
        open.send(Command.of("PTTL", read.key), fieldsMayExpire ? Exchange.of(note) : last);
        if (fieldsMayExpire) {
            open.send(KEYSPACE, last);
        }
    }

    /** A key's milliseconds to live, given a reply to PTTL or INFO keyspace and what was {@code known} before it. */
    private long lifeLeft(Reply reply, long known) {
        if (reply.type() == ':') {
            return reply.number();
        }
        if (reply.isError() && reply.text().startsWith("NOPERM")) {
            warn(reply.text().replaceAll("'[^']*' key", "key"));
        }
        return reply.isError() || EXPIRING_FIELDS.matcher(reply.text()).find() ? UNCACHEABLE : known;
    }

    /** The read needs no more invalidations. */
    void untrack(CachedRead read) {
        byKey.computeIfPresent(read.key, (key, reads) -> reads.remove(read) && reads.isEmpty() ? null : reads);
    }

    @Override
    public void pushed(Reply message) {
        Reply keys = message.elements().getLast();
        if (keys.isNull()) {
            forgetAll();
        }
        for (Reply key : keys.elements()) {
            List.copyOf(byKey.getOrDefault(key.text(), List.of())).forEach(cache::invalidate);
        }
    }

    @Override
    public void closed() {
        tracking = false;
        retryAt = 0;
        forgetAll();
    }

    private void forgetAll() {
        byKey.values().stream().flatMap(List::stream).toList().forEach(cache::remove);
    }
}
