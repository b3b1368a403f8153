package io.redisclusterplus.proxy.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a client's bytes into commands.
 *
 * <p>Commands go on to connections that clients share, and Redis closes a connection over a malformed one. So nothing
 * passes here that Redis would refuse or frame differently. Memory follows the bytes that came, not the sizes that they
 * announce.
 */
public final class RequestReader {
    public static final int MAX_BULK = 512 << 20;
    public static final int MAX_REQUEST = 1 << 30;
    public static final int MAX_WORDS = 4 << 20;
    public static final int MAX_INLINE = 64 << 10;

    private static final int GUEST_BULK = 16 << 10;
    private static final int ROOM_ON_TRUST = 256 << 10;
    private static final int[] NO_BOUNDS = {};
    private static final long INCOMPLETE = Long.MIN_VALUE;

    /** The buffer whose reader index is where the next command starts. Earlier commands may still refer to it. */
    private @Nullable ByteBuf current;

    private final Deque<ByteBuf> later = new ArrayDeque<>(1);
    private long laterBytes;

    // How far the command that is arriving has been read. Offsets count from its start.
    private int words;
    private int wordsRead;
    private int parsed;
    private int needed;
    private int[] bounds = NO_BOUNDS;

    private int afterNumber;
    private boolean guest = true;
    private int guestWords = 10;
    private @Nullable String excess;

    /** Takes over the buffer. */
    public void add(ByteBuf bytes) {
        if (current == null) {
            current = bytes;
        } else {
            later.add(bytes);
            laterBytes += bytes.capacity();
        }
    }

    /** A client that has not logged in may send only small commands, as with Redis. */
    public void treatAsGuest(boolean guest) {
        this.guest = guest;
        excess = null;
    }

    /** Raises a guest's limit, for a client that never logs in and whose commands are longer than Redis allows one. */
    public void allowGuestWords(int count) {
        guestWords = count;
    }

    /** The error, if {@link #next} stopped at a command that is too large for a guest. */
    public Optional<ProtocolException> tooLargeForGuest() {
        return Optional.ofNullable(excess).map(ProtocolException::new);
    }

    /** The next command, or null until more bytes come. Unless it is retained, it is valid until the next call. */
    public @Nullable Command next() throws ProtocolException {
        while (current != null && excess == null) {
            ByteBuf in = current;
            int start = in.readerIndex();
            if (start == in.writerIndex()) {
                in.release();
                current = takeLater();
                continue;
            }
            Command command = in.getByte(start) == '*' ? array(in, start) : inline(in, start);
            if (command != null) {
                return command;
            }
            if (in.readerIndex() == start && (excess != null || !extend(in))) {
                break;
            }
        }
        return null;
    }

    private @Nullable Command array(ByteBuf in, int start) throws ProtocolException {
        if (words == 0 && !header(in, start)) {
            return null;
        }
        while (wordsRead < words) {
            if (!bulk(in, start)) {
                return null;
            }
        }
        Command command = new Command(in, start, parsed, bounds);
        in.readerIndex(start + parsed);
        words = 0;
        wordsRead = 0;
        parsed = 0;
        needed = 0;
        bounds = NO_BOUNDS;
        return command;
    }

    private boolean header(ByteBuf in, int start) throws ProtocolException {
        long count = number(in, start + 1, "invalid multibulk length");
        if (count == INCOMPLETE) {
            return false;
        }
        if (count > MAX_WORDS) {
            throw new ProtocolException("invalid multibulk length");
        }
        if (count <= 0) {
            in.readerIndex(afterNumber);
        } else if (guest && count > guestWords) {
            excess = "unauthenticated multibulk length";
        } else {
            words = (int) count;
            parsed = afterNumber - start;
            bounds = new int[2 * Math.min(words, 256)];
        }
        return words > 0;
    }

    private boolean bulk(ByteBuf in, int start) throws ProtocolException {
        int at = start + parsed;
        if (at == in.writerIndex()) {
            return false;
        }
        if (in.getByte(at) != '$') {
            throw new ProtocolException("expected '$', got '" + (char) in.getUnsignedByte(at) + "'");
        }
        long size = number(in, at + 1, "invalid bulk length");
        if (size == INCOMPLETE || !admits(size, afterNumber - start)) {
            return false;
        }
        int offset = afterNumber - start;
        needed = offset + (int) size + 2;
        if (needed > in.writerIndex() - start) {
            return false;
        }
        if (in.getShort(start + needed - 2) != 0x0d0a) {
            throw new ProtocolException("a bulk string does not end where its length says");
        }
        if (2 * wordsRead == bounds.length) {
            bounds = Arrays.copyOf(bounds, 2 * Math.min(words, 2 * wordsRead));
        }
        bounds[2 * wordsRead] = offset;
        bounds[2 * wordsRead + 1] = (int) size;
        wordsRead++;
        parsed = needed;
        return true;
    }

    private boolean admits(long size, int offset) throws ProtocolException {
        if (size < 0 || size > MAX_BULK) {
            throw new ProtocolException("invalid bulk length");
        }
        if (offset + size > MAX_REQUEST) {
            throw new ProtocolException("a request is larger than 1 GiB");
        }
        if (guest && size > GUEST_BULK) {
            excess = "unauthenticated bulk length";
            return false;
        }
        return true;
    }

    /** Reads a line that holds an integer with no plus sign and no leading zero. */
    private long number(ByteBuf in, int from, String complaint) throws ProtocolException {
        int end = in.writerIndex();
        int first = from < end && in.getByte(from) == '-' ? from + 1 : from;
        long value = 0;
        for (int at = first; at < end - 1; at++) {
            int digit = in.getByte(at) - '0';
            if (digit == '\r' - '0' && at > first && in.getByte(at + 1) == '\n') {
                afterNumber = at + 2;
                return first == from ? value : -Math.max(1, value);
            }
            if (digit < 0 || digit > 9 || (at > first && value == 0) || value > MAX_REQUEST) {
                throw new ProtocolException(complaint);
            }
            value = 10 * value + digit;
        }
        return INCOMPLETE;
    }

    private @Nullable Command inline(ByteBuf in, int start) throws ProtocolException {
        int end = Math.min(in.writerIndex(), start + MAX_INLINE + 1);
        int lineFeed = in.indexOf(start + parsed, end, (byte) '\n');
        if (lineFeed < 0) {
            parsed = end - start;
            if (parsed > MAX_INLINE) {
                throw new ProtocolException("too big inline request");
            }
            return null;
        }
        List<String> line = InlineWords.split(in.toString(start, lineFeed - start, ISO_8859_1));
        in.readerIndex(lineFeed + 1);
        parsed = 0;
        return line.isEmpty() ? null : Command.of(line);
    }

    /** Appends later bytes to an incomplete command. Says whether there were any. */
    private boolean extend(ByteBuf in) {
        ByteBuf more = later.peek();
        if (more == null) {
            return false;
        }
        ByteBuf whole = in;
        if (!in.isWritable()) {
            long have = in.readableBytes();
            long room = needed > 2 * have ? Math.min(needed + 64L, Math.max(ROOM_ON_TRUST, 8 * have)) : 2 * have;
            if (needed > have && wordsRead == words - 1) {
                room = Math.min(room, needed);
            }
            whole = in.alloc().directBuffer(Math.clamp(room, 1024, MAX_REQUEST + 64));
            current = whole.writeBytes(in);
            in.release();
        }
        whole.writeBytes(more, Math.min(more.readableBytes(), whole.writableBytes()));
        if (!more.isReadable()) {
            requireNonNull(takeLater()).release();
        }
        return true;
    }

    private @Nullable ByteBuf takeLater() {
        ByteBuf next = later.poll();
        if (next != null) {
            laterBytes -= next.capacity();
        }
        return next;
    }

    public boolean isEmpty() {
        return (current == null || !current.isReadable()) && later.isEmpty();
    }

    /** The memory that unread bytes take. */
    public long buffered() {
        return laterBytes + (current == null ? 0 : current.readableBytes());
    }

    /** The size of the buffers that it holds, which may be far more than is unread in them. */
    public long retained() {
        return laterBytes + (current == null ? 0 : current.capacity());
    }

    /** A copy of the bytes that are not yet part of a command that was returned. */
    public byte[] unread() {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        if (current != null) {
            all.writeBytes(ByteBufUtil.getBytes(current));
        }
        later.forEach(bytes -> all.writeBytes(ByteBufUtil.getBytes(bytes)));
        return all.toByteArray();
    }

    /** Drops all that is unread. Nothing more may be added. */
    public void discard() {
        while (current != null) {
            current.release();
            current = takeLater();
        }
    }
}
