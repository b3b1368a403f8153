package io.redisclusterplus.api;

import java.util.List;
import java.util.Locale;

/** Numbers as the status and {@code kubectl rcp} give them. */
public final class Figures {
    private static final List<String> UNITS = List.of("KiB", "MiB", "GiB", "TiB");

    private Figures() {}

    public static String size(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int power = Math.min(UNITS.size(), (63 - Long.numberOfLeadingZeros(bytes)) / 10);
        return String.format(Locale.ROOT, "%.1f %s", bytes / Math.pow(1024, power), UNITS.get(power - 1));
    }

    public static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }
}
