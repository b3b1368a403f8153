package io.redisclusterplus.proxy.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One whole reply, decoded only as far as it is asked. It is valid for as long as its buffer is. */
public record Reply(ByteBuf bytes, int start, int length) {
    public static final Reply OK = raw("+OK\r\n");

    public static Reply of(ByteBuf whole) {
        return new Reply(whole, whole.readerIndex(), whole.readableBytes());
    }

    /** A reply on the heap, from its encoding. */
    public static Reply raw(String encoded) {
        return of(encode(encoded));
    }

    static ByteBuf encode(String text) {
        return Unpooled.unreleasableBuffer(Unpooled.wrappedBuffer(text.getBytes(ISO_8859_1)));
    }

    public static Reply error(String message) {
        return raw("-" + message.replace('\r', ' ').replace('\n', ' ') + "\r\n");
    }

    public static Reply integer(long number) {
        return raw(":" + number + "\r\n");
    }

    /** The encoding of a string, or of its absence in that version of the protocol. */
    public static String bulk(@Nullable String text, int protocol) {
        if (text == null) {
            return protocol == 3 ? "_\r\n" : "$-1\r\n";
        }
        return "$" + text.length() + "\r\n" + text + "\r\n";
    }

    /** The encoding of an array or a set of strings. */
    public static String strings(char type, List<String> texts) {
        return texts.stream()
                .map(text -> bulk(text, 2))
                .collect(Collectors.joining("", "" + type + texts.size() + "\r\n", ""));
    }

    /** The encoding of a text that is meant for people, such as that of INFO. */
    public static String verbatim(String text, int protocol) {
        return protocol == 3 ? "=" + (text.length() + 4) + "\r\ntxt:" + text + "\r\n" : bulk(text, protocol);
    }

    public char type() {
        return (char) bytes.getByte(start);
    }

    public boolean isError() {
        return type() == '-';
    }

    public boolean isNull() {
        return type() == '_' || ((type() == '$' || type() == '*') && bytes.getByte(start + 1) == '-');
    }

    public boolean isAggregate() {
        return "*~>%".indexOf(type()) >= 0;
    }

    /** The content of a string, number or error. */
    public String text() {
        int from =
                switch (type()) {
                    case '$' -> afterLine();
                    case '=' -> afterLine() + "txt:".length();
                    default -> start + 1;
                };
        return isNull() ? "" : bytes.toString(from, start + length - 2 - from, ISO_8859_1);
    }

    public long number() {
        return Long.parseLong(text());
    }

    /** The members of an aggregate; of a map, keys and values in turn. Any other reply has none. */
    public List<Reply> elements() {
        List<Reply> elements = new ArrayList<>();
        ReplyScanner scanner = new ReplyScanner();
        int end = start + length;
        for (int at = isAggregate() ? afterLine() : end; at < end; ) {
            int next = scanner.scan(bytes, at, end);
            elements.add(new Reply(bytes, at, next - at));
            at = next;
        }
        return elements;
    }

    /** The value that follows {@code name} in a map, or in an array of names and values. */
    public Optional<Reply> field(String name) {
        List<Reply> all = elements();
        for (int i = 0; i + 1 < all.size(); i += 2) {
            if (all.get(i).text().equals(name)) {
                return Optional.of(all.get(i + 1));
            }
        }
        return Optional.empty();
    }

    /** Whether a read of a key that does not exist can be answered like this: with nothing, zero or an error. */
    public boolean mayMeanNoSuchKey() {
        int at = isAggregate() && afterLine() < start + length ? afterLine() : start;
        byte second = bytes.getByte(at + 1);
        return switch (bytes.getByte(at)) {
            case '_', '-' -> true;
            case '+' -> second == 'n';
            default -> second == '0' || second == '-';
        };
    }

    private int afterLine() {
        return bytes.indexOf(start, start + length, (byte) '\n') + 1;
    }

    public String encoded() {
        return bytes.toString(start, length, ISO_8859_1);
    }

    /** The same reply, valid until it is released. A short one is copied, lest it hold on to a large buffer. */
    public Reply keep() {
        if (length >= bytes.capacity() / 8 || !bytes.isDirect()) {
            return new Reply(bytes.retain(), start, length);
        }
        return copy();
    }

    /** The same reply, valid until it is released, in a buffer of its own if there is memory for one. */
    public Reply copy() {
        try {
            return of(
                    PooledByteBufAllocator.DEFAULT.directBuffer(length, length).writeBytes(bytes, start, length));
        } catch (OutOfMemoryError e) {
            return new Reply(bytes.retain(), start, length);
        }
    }

    public void release() {
        bytes.release();
    }
}
