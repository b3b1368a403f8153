package io.redisclusterplus.cli.text;

import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Numbers and others' text, made fit for a terminal. */
public final class Words {
    private static final List<String> UNITS = List.of("KiB", "MiB", "GiB", "TiB");
    private static final int BAR = 20;

    private Words() {}

    /** A message may quote a user's text, and no part of it may steer the terminal. */
    public static String plain(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cf}]", " ");
    }

    public static String size(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int power = Math.min(UNITS.size(), (63 - Long.numberOfLeadingZeros(bytes)) / 10);
        return String.format(Locale.ROOT, "%.1f %s", bytes / Math.pow(1024, power), UNITS.get(power - 1));
    }

    static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    static String bar(int percent) {
        int done = Math.clamp(percent * BAR / 100, 0, BAR);
        return "[" + "#".repeat(done) + "-".repeat(BAR - done) + "] " + percent + "%";
    }

    static String fromNow(Duration time) {
        if (!time.isPositive()) {
            return "now";
        }
        if (time.toHours() > 0) {
            return "in "
                    + (time.toDays() > 0
                            ? time.toDays() + "d" + time.toHoursPart() + "h"
                            : time.toHours() + "h" + time.toMinutesPart() + "m");
        }
        return "in " + (time.toMinutes() > 0 ? time.toMinutes() + "m" : "") + time.toSecondsPart() + "s";
    }
}
