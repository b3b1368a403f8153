package io.redisclusterplus.proxy.backend;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOutboundBuffer;
import io.redisclusterplus.proxy.resp.Reply;
import org.jspecify.annotations.Nullable;

/** Gathers what a turn writes to one socket. Short pieces are copied together, and long ones are not copied. */
public final class Outbox {
    private static final int COPY_BELOW = 16 << 10;
    private static final int MIN_BUFFER = 256;
    private static final int MAX_BUFFER = 64 << 10;

    private final Channel channel;
    private final FlushBatcher batcher;
    private final boolean toServer;
    private @Nullable ByteBuf open;
    private int bufferSize = MIN_BUFFER;
    private boolean unflushed;
    private boolean muted;

    public Outbox(Channel channel, FlushBatcher batcher, boolean toServer) {
        this.channel = channel;
        this.batcher = batcher;
        this.toServer = toServer;
    }

    /** While it is muted, replies are dropped and pushed messages are not. */
    public void mute(boolean now) {
        muted = now;
    }

    public boolean isMuted() {
        return muted;
    }

    public void write(Reply reply) {
        if (!muted) {
            push(reply);
        }
    }

    public void push(Reply message) {
        write(message.bytes(), message.start(), message.length());
    }

    /** The caller keeps its reference to the buffer. */
    public void write(ByteBuf bytes, int start, int length) {
        if (!unflushed && !batcher.flushLater(this, toServer)) {
            // Nothing would ever send these bytes, or free their buffer.
            return;
        }
        unflushed = true;
        if (length >= COPY_BELOW) {
            seal();
            send(bytes.retainedSlice(start, length));
            return;
        }
        if (open == null || open.writableBytes() < length) {
            seal();
            open = channel.alloc().directBuffer(Math.max(bufferSize, length));
        }
        open.writeBytes(bytes, start, length);
    }

    private void seal() {
        ByteBuf full = open;
        if (full != null) {
            open = null;
            bufferSize = Math.clamp(4L * Integer.highestOneBit(full.readableBytes()), MIN_BUFFER, MAX_BUFFER);
            send(full);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the channel.
    private void send(ByteBuf bytes) {
        channel.write(bytes, channel.voidPromise());
    }

    public void flush() {
        seal();
        unflushed = false;
        channel.flush();
    }

    /** The bytes that the socket has not yet taken. */
    public long backlog() {
        ChannelOutboundBuffer queue = channel.unsafe().outboundBuffer();
        ByteBuf gathered = open;
        return (queue == null ? 0 : queue.totalPendingWriteBytes()) + (gathered == null ? 0 : gathered.readableBytes());
    }
}
