package io.redisclusterplus.e2e.faults;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Acknowledged writes, and what they prove. Times are those of {@link System#nanoTime}, which all processes share. */
public record WriteHistory(List<Ack> acks) {

    /** One acknowledged write. {@code tenure} is the replication id, which a Redis changes when it becomes master. */
    public record Ack(
            String route, String key, String tenure, long sent, long answered, String number, boolean confirmed) {}

    /** A time in which one route took no write to one set. */
    public record Outage(String key, long from, long to) {
        public Duration length() {
            return Duration.ofNanos(to - from);
        }
    }

    /** Those that were not aimed at one pod. */
    Stream<Ack> routed() {
        return acks.stream().filter(ack -> !ack.route().matches("pod|idle"));
    }

    public long masters() {
        return acks.stream().map(Ack::tenure).distinct().count();
    }

    /** The longest that ended after {@code from}. */
    public Outage longestOutage(String route, long from) {
        return acks.stream()
                .filter(ack -> ack.route().equals(route))
                .collect(Collectors.groupingBy(Ack::key))
                .entrySet()
                .stream()
                .flatMap(set -> {
                    long[] times = set.getValue().stream()
                            .mapToLong(Ack::answered)
                            .sorted()
                            .toArray();
                    return IntStream.range(1, times.length)
                            .filter(i -> times[i] > from)
                            .mapToObj(i -> new Outage(set.getKey(), times[i - 1], times[i]));
                })
                .max(Comparator.comparing(Outage::length))
                .orElseThrow(() -> new AssertionError("no write came through the " + route));
    }

    public List<Ack> lost(Set<String> kept) {
        return acks.stream().filter(ack -> !kept.contains(ack.number())).toList();
    }

    /** The writes that a master acknowledged, though they were sent after its successor had acknowledged one. */
    public List<Ack> bySecondWriter() {
        return afterASuccessorBegan(Ack::sent);
    }

    /**
     * The writes that were sent in time, acknowledged after a successor had begun, and lost. Only a master that stalled
     * with the answer in hand may have any. An answer that was merely slow to be read is of a write that was kept.
     */
    public List<Ack> answeredLate(Set<String> kept) {
        return afterASuccessorBegan(Ack::answered).stream()
                .filter(ack -> !kept.contains(ack.number()))
                .toList();
    }

    private List<Ack> afterASuccessorBegan(ToLongFunction<Ack> time) {
        Map<String, Map<String, Long>> began = acks.stream()
                .collect(Collectors.groupingBy(Ack::key, Collectors.toMap(Ack::tenure, Ack::answered, Math::min)));
        return acks.stream()
                .filter(ack -> began.get(ack.key()).values().stream()
                        .anyMatch(later ->
                                later > began.get(ack.key()).get(ack.tenure()) && later < time.applyAsLong(ack)))
                .toList();
    }
}
