package io.redisclusterplus.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Markdown tables of results, printed as they come and kept in {@code target/reports}. */
public final class Report {
    public static final Path FOLDER = Path.of("target/reports");

    private final Path file;

    public Report(String name) throws IOException {
        file = Files.writeString(Files.createDirectories(FOLDER).resolve(name + ".md"), "");
    }

    public void table(String... columns) {
        line("");
        row((Object[]) columns);
        line("|" + "---|".repeat(columns.length));
    }

    public void row(Object... cells) {
        line(Stream.of(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
    }

    private void line(String text) {
        System.out.println(text);
        try {
            Files.writeString(file, text + "\n", StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String seconds(double seconds) {
        return String.format(Locale.ROOT, seconds < 10 ? "%.2f s" : "%.1f s", seconds);
    }

    public static String times(double ratio) {
        return String.format(Locale.ROOT, "%.2f×", ratio);
    }

    public static <T> double median(List<T> runs, ToDoubleFunction<T> figure) {
        return runs.stream().mapToDouble(figure).sorted().toArray()[runs.size() / 2];
    }
}
