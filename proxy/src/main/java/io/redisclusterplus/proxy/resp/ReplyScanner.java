package io.redisclusterplus.proxy.resp;

import io.netty.buffer.ByteBuf;

/** Finds where each RESP2 or RESP3 reply ends, without decoding it. It skips strings, and checks all else. */
public final class ReplyScanner {
    private static final long MAX_SIZE = 1L << 40;
    private static final int CRLF = '\r' | '\n' << 8;

    /** Values still to come before the reply is whole, at any depth. */
    private long values;

    /** Bytes left of the string that is being skipped. */
    private long skip;

    /** The type of the line that is being read, or 0 between lines. */
    private byte type;

    /** Whether that line holds a size, and what has been read of it. */
    private boolean sized;

    private long size;
    private boolean negative;
    private byte previous;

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
            } else {
                at = type == 0 ? shortStrings(in, at, end) : at;
                if (values > 0 && (at == end || (at = line(in, at, end)) < 0)) {
                    return -1;
                }
            }
        }
        return at;
    }

    /** Passes whole strings of up to 99 bytes, of which long arrays mostly consist, with one look at each. */
    private int shortStrings(ByteBuf in, int from, int end) {
        int at = from;
        long left = values;
        while (left > 0 && end - at >= Long.BYTES) {
            long head = in.getLongLE(at);
            int first = (int) (head >> 8 & 0xff) - '0';
            int second = (int) (head >> 16 & 0xff) - '0';
            boolean two = second >= 0 && second <= 9;
            int length = two ? 10 * first + second + 7 : first + 6;
            if ((byte) head != '$'
                    || first < 0
                    || first > 9
                    || (char) (head >> (two ? 24 : 16)) != CRLF
                    || length > end - at) {
                break;
            }
            at += length;
            left--;
        }
        values = left;
        return at;
    }

    private int line(ByteBuf in, int from, int end) {
        int at = from;
        if (type == 0) {
            type = in.getByte(at++);
            sized = "$*%~>=!|".indexOf(type) >= 0;
            require(sized || "+-:_,#(".indexOf(type) >= 0);
            size = 0;
            negative = false;
            previous = 0;
        }
        while (at < end) {
            byte next = in.getByte(at++);
            if (next == '\n') {
                require(previous == '\r');
                account();
                type = 0;
                return at;
            }
            if (sized) {
                addToSize(next);
            }
            previous = next;
        }
        return -1;
    }

    private void addToSize(byte next) {
        if (next == '-') {
            require(previous == 0 && (type == '$' || type == '*'));
            negative = true;
        } else if (next == '\r') {
            require(previous >= '0' && (!negative || size == 1));
        } else {
            require(next >= '0' && next <= '9' && previous != '\r' && size < MAX_SIZE);
            size = 10 * size + next - '0';
        }
    }

    private void account() {
        switch (sized && !negative ? type : '_') {
            case '$', '=', '!' -> {
                // A verbatim string starts with its format, such as "txt:".
                require(type != '=' || size >= 4);
                skip = size + 2;
            }
            case '*', '~', '>' -> values += size - 1;
            case '%' -> values += 2 * size - 1;
            // Attributes stand before the value that they describe.
            case '|' -> values += 2 * size;
            default -> values--;
        }
    }

    private static void require(boolean wellFormed) {
        if (!wellFormed) {
            throw new IllegalStateException("the server does not speak Redis's protocol");
        }
    }
}
