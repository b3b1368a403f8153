package io.redisclusterplus.proxy.resp;

import io.netty.buffer.ByteBuf;

/** Finds where each RESP2 or RESP3 reply ends, without decoding it. It looks at no byte twice, and skips strings. */
public final class ReplyScanner {
    /** Values still to come before the reply is whole, at any depth. */
    private long values;

    /** Bytes left of the string that is being skipped. */
    private long skip;

    /** The type of the line that is being read, or 0 between lines. */
    private byte type;

    private long number;

    /**
     * Returns the index after the reply's last byte, or -1 when the reply goes on beyond {@code end}.
     *
     * @throws IllegalStateException if the bytes are not RESP
     */
    public int scan(ByteBuf in, int from, int end) {
        int at = from;
        if (values == 0) {
            values = 1;
        }
        while (values > 0) {
            if (skip > end - at) {
                skip -= end - at;
                return -1;
            }
            if (skip > 0) {
                at += (int) skip;
                skip = 0;
                values--;
            } else if (at == end || (at = line(in, at, end)) < 0) {
                return -1;
            }
        }
        return at;
    }

    private int line(ByteBuf in, int from, int end) {
        int at = from;
        if (type == 0) {
            type = in.getByte(at++);
            number = 0;
        }
        long value = number;
        while (at < end) {
            byte next = in.getByte(at++);
            if (next >= '0') {
                value = value < 0 ? value : 10 * value + next - '0';
            } else if (next == '\n') {
                account(value);
                type = 0;
                return at;
            } else if (next == '-') {
                value = -1;
            }
        }
        number = value;
        return -1;
    }

    private void account(long size) {
        if (type == '$' && size >= 0) {
            skip = size + 2;
            return;
        }
        switch (type) {
            case '+', '-', ':', '_', ',', '#', '(', '$' -> values--;
            case '=', '!' -> skip = size + 2;
            case '*', '~', '>' -> values += Math.max(size, 0) - 1;
            case '%' -> values += 2 * size - 1;
            // Attributes stand before the value that they describe.
            case '|' -> values += 2 * size;
            default -> throw new IllegalStateException("the server does not speak Redis's protocol");
        }
    }
}
