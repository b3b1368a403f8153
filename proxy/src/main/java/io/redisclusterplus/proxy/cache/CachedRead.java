package io.redisclusterplus.proxy.cache;

import io.netty.buffer.ByteBufUtil;
import io.netty.util.AbstractReferenceCounted;
import io.netty.util.ReferenceCounted;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One read of one profile, with its reply once that has come. The cache holds a reference, and so does each reader. */
final class CachedRead extends AbstractReferenceCounted {
    /** What the heap needs for one, beside its command. */
    private static final int OVERHEAD = 512;

    enum State {
        LOADING,
        /** The reply is the key's present one, as far as the server has said. */
        VALID,
        /** Marks a read that is not worth caching, or cannot be, so that it is not tried again at once. */
        PASSED_ON,
        REMOVED
    }

    final long hash;
    final Profile profile;
    final Command command;
    final String key;
    final TrackedMaster source;
    final List<Runnable> waiting = new ArrayList<>(1);

    State state = State.LOADING;

    /** A time before the server was asked. */
    final long askedAt;

    long expiresAt;
    int uses;
    boolean fetched;

    @Nullable
    Reply reply;

    CachedRead(long hash, Profile profile, Command command, TrackedMaster source, long askedAt) {
        this.hash = hash;
        this.profile = profile;
        this.command = Command.of(command.words());
        this.source = source;
        this.askedAt = askedAt;
        key = command.text(1);
    }

    boolean answers(Profile asker, Command asked) {
        return command.length() == asked.length()
                && profile.equals(asker)
                && ByteBufUtil.equals(command.bytes(), 0, asked.bytes(), asked.start(), asked.length());
    }

    /** What it counts against the cache's size. */
    long bytes() {
        return OVERHEAD + 2L * command.length() + (state == State.VALID && reply != null ? reply.length() : 0);
    }

    /** Frees a reply that is not kept, once no reader needs it. */
    void trim() {
        if (state != State.VALID && refCnt() == 1) {
            deallocate();
        }
    }

    @Override
    protected void deallocate() {
        if (reply != null) {
            reply.release();
            reply = null;
        }
    }

    @Override
    public ReferenceCounted touch(Object hint) {
        return this;
    }
}
