package io.redisclusterplus.proxy.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One request, kept in the form in which it goes to a server. Word 0 is the command's name. */
public final class Command {
    /** What {@link #number} returns for a word that Redis would not take for an integer. */
    public static final long NOT_A_NUMBER = Long.MIN_VALUE;

    private final ByteBuf bytes;
    private final int start;
    private final int length;

    /** For each word, its offset from {@code start} and then its size. */
    private final int[] bounds;

    Command(ByteBuf bytes, int start, int length, int[] bounds) {
        this.bytes = bytes;
        this.start = start;
        this.length = length;
        this.bounds = bounds;
    }

    /** A command on the heap, which need not be released. */
    public static Command of(String... words) {
        return of(List.of(words));
    }

    public static Command of(List<String> words) {
        int[] bounds = new int[2 * words.size()];
        StringBuilder text = new StringBuilder("*").append(words.size()).append("\r\n");
        for (int i = 0; i < words.size(); i++) {
            String word = words.get(i);
            text.append('$').append(word.length()).append("\r\n");
            bounds[2 * i] = text.length();
            bounds[2 * i + 1] = word.length();
            text.append(word).append("\r\n");
        }
        return new Command(Reply.encode(text.toString()), 0, text.length(), bounds);
    }

    /** A new command of these words of this one, for the caller to release. */
    public Command select(List<Integer> words) {
        String header = "*" + words.size() + "\r\n";
        int total = header.length();
        for (int word : words) {
            total += endOf(word) - startOf(word);
        }
        ByteBuf copy = bytes.alloc().directBuffer(total);
        copy.writeCharSequence(header, ISO_8859_1);
        int[] selected = new int[2 * words.size()];
        for (int i = 0; i < words.size(); i++) {
            int word = words.get(i);
            copy.writeBytes(bytes, startOf(word), endOf(word) - startOf(word));
            selected[2 * i] = copy.writerIndex() - 2 - size(word);
            selected[2 * i + 1] = size(word);
        }
        return new Command(copy, 0, total, selected);
    }

    private int startOf(int word) {
        return word == 0 ? bytes.indexOf(start, offset(0), (byte) '$') : endOf(word - 1);
    }

    private int endOf(int word) {
        return offset(word) + size(word) + 2;
    }

    public ByteBuf bytes() {
        return bytes;
    }

    public int start() {
        return start;
    }

    public int length() {
        return length;
    }

    public int count() {
        return bounds.length / 2;
    }

    /** Where a word is in {@link #bytes}. */
    public int offset(int word) {
        return start + bounds[2 * word];
    }

    public int size(int word) {
        return bounds[2 * word + 1];
    }

    public String text(int word) {
        return text(word, Integer.MAX_VALUE);
    }

    /** No more than the first {@code limit} bytes of a word. */
    public String text(int word, int limit) {
        return bytes.toString(offset(word), Math.min(size(word), limit), ISO_8859_1);
    }

    public List<String> words() {
        return IntStream.range(0, count()).mapToObj(this::text).collect(Collectors.toCollection(ArrayList::new));
    }

    /** Compares as Redis compares names: without regard to case. */
    public boolean is(int word, String lowerCase) {
        if (size(word) != lowerCase.length()) {
            return false;
        }
        int at = offset(word);
        for (int i = 0; i < lowerCase.length(); i++) {
            int letter = bytes.getByte(at + i);
            if ((letter >= 'A' && letter <= 'Z' ? letter + 32 : letter) != lowerCase.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    public long number(int word) {
        String text = text(word, 21);
        try {
            long number = Long.parseLong(text);
            return Long.toString(number).equals(text) ? number : NOT_A_NUMBER;
        } catch (NumberFormatException e) {
            return NOT_A_NUMBER;
        }
    }

    public Command retain() {
        bytes.retain();
        return this;
    }

    public void release() {
        bytes.release();
    }
}
