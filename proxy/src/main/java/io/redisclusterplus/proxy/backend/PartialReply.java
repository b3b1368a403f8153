package io.redisclusterplus.proxy.backend;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.CompositeByteBuf;
import io.redisclusterplus.proxy.resp.Reply;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The pieces of a reply that spans several reads. A client gets a reply only when it is whole, because until then the
 * read can still be tried elsewhere. One that is too large is dropped, so that the link, which is shared, lives on.
 */
final class PartialReply {
    private static final int ALWAYS_FITS = 4 << 20;
    private static final int NEVER_FITS = 1 << 30;

    private @Nullable CompositeByteBuf pieces;
    private long size;

    boolean isEmpty() {
        return size == 0;
    }

    /** Whether every byte that was added is still held. */
    boolean isIntact() {
        return size == 0 || pieces != null;
    }

    void add(ByteBuf in, int start, int length) {
        if (size == 0) {
            pieces = in.alloc().compositeDirectBuffer(Integer.MAX_VALUE);
        }
        size += length;
        if (size > NEVER_FITS || (size > ALWAYS_FITS && Buffers.fullness() > 0.8)) {
            discard();
        }
        if (pieces != null) {
            pieces.addComponent(true, in.retainedSlice(start, length));
        }
    }

    /** Passes the whole reply on, and is empty again. */
    void finish(Consumer<Reply> receiver) {
        Reply reply = pieces != null
                ? Reply.of(pieces)
                : Reply.error(
                        "ERR the command was run, but rcp-proxy has no memory for the reply of " + size + " bytes");
        pieces = null;
        size = 0;
        try {
            receiver.accept(reply);
        } finally {
            reply.release();
        }
    }

    byte[] bytes() {
        return pieces == null ? new byte[0] : ByteBufUtil.getBytes(pieces);
    }

    void discard() {
        if (pieces != null) {
            pieces.release();
            pieces = null;
        }
    }
}
