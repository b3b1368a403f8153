package io.redisclusterplus.e2e.soak;

import io.redisclusterplus.e2e.faults.WriteHistory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Draws a round: one row for each fault, and one for each master's writes by each route. */
record Timeline(WriteHistory history, long start, List<Span> faults) {
    private static final int WIDTH = 100;

    /** When a fault really began and ended. */
    record Span(String name, long from, long to) {}

    String draw(Set<String> kept) {
        long end = history.acks().stream()
                .mapToLong(WriteHistory.Ack::answered)
                .max()
                .orElse(start);
        long step = Math.max(1, Math.ceilDiv(end - start + 1, WIDTH));
        Map<String, char[]> rows = new LinkedHashMap<>();
        for (Span fault : faults) {
            for (long at = fault.from(); at < fault.to() + step; at += step) {
                mark(rows, fault.name(), (Math.min(at, fault.to()) - start) / step, '=');
            }
        }
        history.acks().forEach(ack -> mark(rows, rowOf(ack), (ack.answered() - start) / step, '#'));
        history.lost(kept).forEach(ack -> mark(rows, rowOf(ack), (ack.answered() - start) / step, 'x'));
        history.bySecondWriter().forEach(ack -> mark(rows, rowOf(ack), (ack.answered() - start) / step, '!'));
        return rows.entrySet().stream()
                .map(row -> String.format(Locale.ROOT, "%-28s|%s|%n", row.getKey(), new String(row.getValue())))
                .collect(Collectors.joining(
                        "",
                        "",
                        String.format(
                                Locale.ROOT,
                                "A column is %.2f s.  = fault  # acknowledged  x lost  ! after its successor began",
                                step / 1e9)));
    }

    private static String rowOf(WriteHistory.Ack ack) {
        return ack.key().substring(0, 3) + " " + ack.tenure().substring(0, 6) + " " + ack.route();
    }

    private static void mark(Map<String, char[]> rows, String row, long column, char sign) {
        rows.computeIfAbsent(row, any -> " ".repeat(WIDTH).toCharArray())[Math.clamp(column, 0, WIDTH - 1)] = sign;
    }
}
