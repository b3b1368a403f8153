package io.redisclusterplus.proxy.backend;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.topology.BackendAccess;
import io.redisclusterplus.proxy.topology.ProxyTimings;
import io.redisclusterplus.redis.Info;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The proxy's own connection from one event loop to one member, on which it asks for the member's role and offset.
 * One question is in flight at a time, and answers all who waited when it was sent. So the cost is for each batch of
 * reads, and batches grow with the load.
 */
public final class ControlLink {
    private static final Command INFO = Command.of("INFO", "replication");

    /** Fewer clients than this do not wait for a batch to fill. */
    private static final int CROWD = 8;

    private final Backend backend;
    private final Backends owner;
    private final AnswerTimes times = new AnswerTimes();
    private @Nullable BackendLink link;
    private long nextDueAt;
    private @Nullable Position last;
    private @Nullable Question inFlight;
    private @Nullable Question next;
    private Consumer<BackendLink> preamble = any -> {};

    /**
     * Where a member stands in replication.
     *
     * @param askedAt a time before it was asked
     * @param linked it is a replica whose link to its master is up
     * @param history its replication id
     */
    public record Position(long askedAt, boolean master, boolean linked, String history, long offset) {
        /** Whether this member had every write that the other had. */
        public boolean covers(Position other) {
            return offset >= other.offset && history.equals(other.history);
        }
    }

    /** Awaits a position, which is null if the member could not be asked or did not say. */
    public interface Asker {
        void answered(@Nullable Position position);
    }

    ControlLink(Backend backend, Backends owner) {
        this.backend = backend;
        this.owner = owner;
    }

    /** The link, which may still be connecting. Null while none can be opened. */
    public @Nullable BackendLink open() {
        if ((link == null || link.isClosed()) && !backend.instance().isDown()) {
            last = null;
            BackendAccess access = owner.access();
            link = backend.open(new Profile(access.binaryUser(), access.binaryPassword(), 0, 3), List.of());
        }
        return link == null || link.isClosed() ? null : link;
    }

    /** Whether the member has lately been short of CPU. */
    public boolean isStrained() {
        return times.isStrained();
    }

    /** Lets {@code sender} put commands of its own ahead of each question. */
    public void beforeEachQuestion(Consumer<BackendLink> sender) {
        preamble = sender;
    }

    /** The last answer, if its question was sent at {@code since} or later. */
    public @Nullable Position since(long since) {
        return last != null && last.askedAt() >= since && link != null && link.isReady() ? last : null;
    }

    public @Nullable Position recent() {
        return since(owner.batcher().now() - ProxyTimings.OFFSET_TRUSTED_FOR);
    }

    /** Gives the answer to a question that is sent at {@code since} or later: at once, if there is one. */
    public void ask(long since, Asker asker) {
        Position known = since(since);
        if (known != null) {
            asker.answered(known);
        } else if (inFlight != null && inFlight.askedAt >= since) {
            inFlight.askers.add(asker);
        } else {
            if (next == null) {
                next = new Question();
                if (inFlight == null) {
                    owner.batcher().later(this::sendNext);
                }
            }
            next.askers.add(asker);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It is never cancelled.
    private void sendNext() {
        long early = nextDueAt - owner.batcher().now();
        if (early > 0 && !owner.batcher().loop().isShuttingDown()) {
            owner.batcher().loop().schedule(() -> owner.batcher().later(this::sendNext), early, TimeUnit.NANOSECONDS);
            return;
        }
        Question question = requireNonNull(next);
        next = null;
        inFlight = question;
        question.askedAt = owner.batcher().now();
        BackendLink open = open();
        if (open == null) {
            question.lost();
            return;
        }
        open.afterGreeting(() -> {
            preamble.accept(open);
            open.send(INFO, question);
        });
    }

    void close() {
        if (link != null) {
            link.close();
        }
    }

    private final class Question implements Exchange {
        final List<Asker> askers = new ArrayList<>();
        long askedAt;

        @Override
        public void replied(Reply reply) {
            if (reply.isError()) {
                lost();
                return;
            }
            Info info = Info.parse(reply.text());
            boolean crowded = askers.size() + (next == null ? 0 : next.askers.size()) >= CROWD;
            times.add(owner.batcher().now() - askedAt, crowded);
            nextDueAt = info.isMaster() && crowded ? askedAt + times.gap() : 0;
            end(new Position(askedAt, info.isMaster(), info.linkUp(), info.replicationId(), info.offset()));
        }

        @Override
        public void lost() {
            end(null);
        }

        private void end(@Nullable Position position) {
            last = position;
            inFlight = null;
            if (next != null) {
                owner.batcher().later(ControlLink.this::sendNext);
            }
            askers.forEach(asker -> asker.answered(position));
        }
    }
}
