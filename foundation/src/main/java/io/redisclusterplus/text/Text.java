package io.redisclusterplus.text;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.Charsets;
import org.apache.commons.io.input.BOMInputStream;

/** Files, sizes and errors as people write and read them. */
public final class Text {
    private static final Pattern SIZE = Pattern.compile("(\\d{1,15})\\s*(?:([kmg])(i?)(b?)|b)?");

    private Text() {}

    /** A file as an editor saved it. Its byte-order mark names the encoding, and is dropped. */
    public static String decode(byte[] content, Charset unmarked) {
        try (BOMInputStream text = BOMInputStream.builder()
                .setByteArray(content)
                .setByteOrderMarks(ByteOrderMark.UTF_8, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)
                .get()) {
            return new String(text.readAllBytes(), Charsets.toCharset(text.getBOMCharsetName(), unmarked));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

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
