package io.redisclusterplus.operator.objects;

import io.redisclusterplus.wire.Sha256;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The hashes of the passwords that each user may log in with: its present ones, and for a while its earlier ones. */
public record AcceptedPasswords(List<Entry> entries) {
    static final AcceptedPasswords NONE = new AcceptedPasswords(List.of());
    private static final int EARLIER_ONES = 8;

    /** {@code replacedAt} is in seconds, and 0 for a present password. */
    public record Entry(String user, String hash, long replacedAt) {}

    static AcceptedPasswords parse(String text) {
        return new AcceptedPasswords(text.lines()
                .map(line -> line.split(" ", -1))
                .filter(words -> words.length == 3 && words[1].matches("[0-9a-f]{64}") && words[2].matches("\\d{1,18}"))
                .map(words -> new Entry(words[0], words[1], Long.parseLong(words[2])))
                .toList());
    }

    String text() {
        return entries.stream()
                .map(entry -> entry.user() + " " + entry.hash() + " " + entry.replacedAt() + "\n")
                .sorted()
                .collect(Collectors.joining());
    }

    /** Whether a password has stopped working since {@code before}. */
    public boolean withdrawsAnyOf(AcceptedPasswords before) {
        return before.entries.stream().anyMatch(entry -> !of(entry.user()).contains(entry.hash()));
    }

    public List<String> of(String user) {
        return entries.stream()
                .filter(entry -> entry.user().equals(user))
                .map(Entry::hash)
                .sorted()
                .toList();
    }

    /**
     * What is accepted now. Users that are not in {@code present} are dropped.
     *
     * @param present each user's passwords; none for one whose Secret cannot be read, which keeps those it has
     */
    public AcceptedPasswords next(Map<String, List<String>> present, Duration overlap, Instant now) {
        List<Entry> next = new ArrayList<>();
        present.forEach((user, passwords) -> {
            List<String> hashes = passwords.stream().map(Sha256::of).distinct().toList();
            hashes.forEach(hash -> next.add(new Entry(user, hash, 0)));
            entries.stream()
                    .filter(entry -> entry.user().equals(user) && !hashes.contains(entry.hash()))
                    .map(entry -> entry.replacedAt() == 0 && !hashes.isEmpty()
                            ? new Entry(user, entry.hash(), now.getEpochSecond())
                            : entry)
                    .filter(entry -> entry.replacedAt() == 0
                            || Instant.ofEpochSecond(entry.replacedAt())
                                    .plus(overlap)
                                    .isAfter(now))
                    .sorted(Comparator.comparingLong(
                            entry -> entry.replacedAt() == 0 ? Long.MIN_VALUE : -entry.replacedAt()))
                    .limit(EARLIER_ONES)
                    .forEach(next::add);
        });
        return new AcceptedPasswords(next);
    }
}
