package io.redisclusterplus.cli.text;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Columns as kubectl prints them. */
public final class Columns {
    private static final int GAP = 3;

    private final List<List<String>> rows = new ArrayList<>();

    public Columns row(@Nullable Object... cells) {
        rows.add(Stream.of(cells)
                .map(cell -> cell == null ? "" : TerminalText.plain(cell.toString()))
                .toList());
        return this;
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < row.size(); column++) {
                line.append(row.get(column))
                        .repeat(' ', width(column) + GAP - row.get(column).length());
            }
            text.append(line.toString().stripTrailing()).append('\n');
        }
        return text.toString();
    }

    private int width(int column) {
        return rows.stream()
                .filter(row -> column < row.size())
                .mapToInt(row -> row.get(column).length())
                .max()
                .orElse(0);
    }
}
