package io.redisclusterplus.text;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes and errors as people write and read them. */
public final class Text {
    private static final Pattern SIZE = Pattern.compile("(\\d{1,15})\\s*(?:([kmg])(i?)(b?)|b)?");

    private Text() {}

    /** Reads {@code 256Mi}, {@code 256MiB} and Redis's {@code 256mb} as binary, and {@code 256M} as decimal. */
    public static long parseSize(String text) {
        Matcher parts = SIZE.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            throw new IllegalArgumentException("'" + text + "' is not a size such as 256Mi or 1Gi");
        }
        long size = Long.parseLong(parts.group(1));
        if (parts.group(2) != null) {
            int unit = parts.group(3).isEmpty() && parts.group(4).isEmpty() ? 1000 : 1024;
            for (int power = "kmg".indexOf(parts.group(2)); power >= 0; power--) {
                size = Math.multiplyExact(size, unit);
            }
        }
        return size;
    }

    public static String size(long bytes) {
        if (bytes < 1 << 20) {
            return bytes < 1024 ? bytes + " B" : bytes / 1024 + " KiB";
        }
        long tenths = Math.round(bytes * 10.0 / (1 << 20));
        return tenths / 10 + (tenths % 10 == 0 ? "" : "." + tenths % 10) + " MiB";
    }

    public static String reason(Throwable failure) {
        return requireNonNullElse(failure.getMessage(), failure.toString());
    }
}
