package io.redisclusterplus.wire;

import java.util.BitSet;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Some of Redis Cluster's hash slots, written as {@code 0-5460,7000}. */
public record Slots(String text) {
    public static final int COUNT = 16_384;
    public static final Slots NONE = new Slots("");
    public static final Slots ALL = new Slots("0-" + (COUNT - 1));

    private static final Pattern RANGE = Pattern.compile("(\\d{1,5})(?:-(\\d{1,5}))?");

    public static Slots of(IntStream slots) {
        BitSet bits = new BitSet(COUNT);
        slots.forEach(bits::set);
        return of(bits);
    }

    private static Slots of(BitSet bits) {
        StringJoiner text = new StringJoiner(",");
        for (int first = bits.nextSetBit(0); first >= 0; first = bits.nextSetBit(bits.nextClearBit(first))) {
            int last = bits.nextClearBit(first) - 1;
            text.add(first == last ? Integer.toString(first) : first + "-" + last);
        }
        return new Slots(text.toString());
    }

    /** The first and the last slot of each range, in turn. */
    public IntStream bounds() {
        return Stream.of(text.split(",", -1)).filter(range -> !range.isEmpty()).flatMapToInt(range -> {
            Matcher ends = RANGE.matcher(range);
            int first = ends.matches() ? Integer.parseInt(ends.group(1)) : COUNT;
            int last = first < COUNT && ends.group(2) != null ? Integer.parseInt(ends.group(2)) : first;
            if (first > last || last >= COUNT) {
                throw new IllegalArgumentException("'" + range + "' is not a range of slots from 0 to " + (COUNT - 1));
            }
            return IntStream.of(first, last);
        });
    }

    private BitSet bits() {
        BitSet bits = new BitSet(COUNT);
        int[] bounds = bounds().toArray();
        for (int i = 0; i < bounds.length; i += 2) {
            bits.set(bounds[i], bounds[i + 1] + 1);
        }
        return bits;
    }

    public IntStream stream() {
        return bits().stream();
    }

    public int size() {
        return bits().cardinality();
    }

    public boolean isEmpty() {
        return text.isEmpty();
    }

    public Slots first(int count) {
        return of(stream().limit(count));
    }

    public Slots plus(Slots other) {
        return combine(other, BitSet::or);
    }

    public Slots minus(Slots other) {
        return combine(other, BitSet::andNot);
    }

    public Slots within(Slots other) {
        return combine(other, BitSet::and);
    }

    private Slots combine(Slots other, BiConsumer<BitSet, BitSet> operation) {
        BitSet bits = bits();
        operation.accept(bits, other.bits());
        return of(bits);
    }

    @Override
    public String toString() {
        return text;
    }
}
