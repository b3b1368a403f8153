package io.redisclusterplus.proxy.spec;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One of a command's key specifications: where a run of keys begins, and how it goes on.
 *
 * @param keyword the word that the keys follow, or "" when they begin at a fixed place
 * @param index that place, or the one at which to start looking for the keyword; negative from the end, backwards
 * @param countAt where the number of keys is, from the beginning; -1 for a range
 * @param first where the first key is, from the beginning
 * @param last where a range ends, from the beginning; negative from the end
 * @param share a range that runs to the end has only this fraction of the words: 2 for the first half
 */
@RecordBuilder
record KeySpec(String keyword, int index, int countAt, int first, int last, int step, int share) {
    /** The keys that the first, last and step of a COMMAND entry describe. */
    static KeySpec ofRange(int first, int last, int step) {
        return KeySpecBuilder.builder()
                .keyword("")
                .index(first)
                .countAt(-1)
                .first(0)
                .last(last < 0 ? last : last - first)
                .step(Math.max(step, 1))
                .share(0)
                .build();
    }

    /** Empty when the server itself does not know where the keys are. */
    static Optional<KeySpec> parse(Reply spec) {
        Reply begin = part(spec, "begin_search");
        Reply find = part(spec, "find_keys");
        if (begin.elements().isEmpty() || find.elements().isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(KeySpecBuilder.builder()
                .keyword(begin.field("keyword").map(Reply::text).orElse("").toLowerCase(Locale.ROOT))
                .index(number(begin, "index", number(begin, "startfrom", 1)))
                .countAt(number(find, "keynumidx", -1))
                .first(number(find, "firstkey", 0))
                .last(number(find, "lastkey", 0))
                .step(Math.max(1, number(find, "keystep", 1)))
                .share(number(find, "limit", 0))
                .build());
    }

    private static Reply part(Reply spec, String name) {
        return spec.field(name).flatMap(part -> part.field("spec")).orElse(Reply.OK);
    }

    private static int number(Reply map, String name, int otherwise) {
        return map.field(name).map(value -> (int) value.number()).orElse(otherwise);
    }

    /** Adds the places of the keys. A malformed command has fewer or none, and the server will say what is wrong. */
    void find(Command command, IntStream.Builder keys) {
        int words = command.count();
        int begin = begin(command);
        if (begin <= 0 || begin + Math.max(countAt, 0) >= words) {
            return;
        }
        long end;
        if (countAt >= 0) {
            end = begin + first + (Math.clamp(command.number(begin + countAt), 0, words) - 1L) * step;
        } else if (last >= 0) {
            end = (long) begin + last;
        } else {
            end = (long) (share > 1 ? begin + (words - begin) / share : words) + last;
        }
        for (int word = begin + first; word <= end && word < words; word += step) {
            keys.add(word);
        }
    }

    private int begin(Command command) {
        if (keyword.isEmpty()) {
            return index;
        }
        int words = command.count();
        for (int word = index < 0 ? words + index : index; word > 0 && word < words; word += index < 0 ? -1 : 1) {
            if (command.is(word, keyword)) {
                return word + 1;
            }
        }
        return -1;
    }
}
