package io.redisclusterplus.backup.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import com.google.gson.Strictness;
import io.redisclusterplus.backup.store.RefusalException;
import java.util.List;

/**
 * What {@code manifest.json} says. Fields may be added within a format; unknown ones are skipped.
 *
 * @param id tells a second attempt at this backup from another backup
 * @param parts one for each master
 */
public record Manifest(int format, String id, String takenAt, List<Part> parts) {
    static final int FORMAT = 1;
    static final int MAX_BYTES = 1 << 20;

    private static final Gson JSON = new GsonBuilder()
            .setStrictness(Strictness.STRICT)
            .setPrettyPrinting()
            .create();

    /**
     * One RDB file.
     *
     * @param source the member that it was taken from
     * @param engine such as {@code Redis 7.4.1}
     */
    public record Part(String file, long bytes, String sha256, String source, String engine) {
        private boolean isSound() {
            return file != null
                    && file.matches("\\w[\\w.-]{0,99}")
                    && bytes > 0
                    && sha256 != null
                    && sha256.matches("[0-9a-f]{64}")
                    && engine != null
                    && engine.matches("[ -~]{1,100}");
        }
    }

    private record Versioned(int format) {}

    /** {@code where} names the file in errors. */
    static Manifest parse(byte[] bytes, String where) throws RefusalException {
        String text = new String(bytes, UTF_8);
        try {
            Versioned version = bytes.length > MAX_BYTES ? null : JSON.fromJson(text, Versioned.class);
            if (version != null && version.format() > FORMAT) {
                throw new RefusalException(where + " has format " + version.format()
                        + ", and this release reads format " + FORMAT + ". Upgrade the operator");
            }
            Manifest manifest = version == null ? null : JSON.fromJson(text, Manifest.class);
            if (manifest != null && manifest.isSound()) {
                return manifest;
            }
        } catch (JsonParseException e) {
            // It is refused below. The parser's words could quote a file that is none of ours.
        }
        throw new RefusalException(where + " is cut or corrupt");
    }

    private boolean isSound() {
        return format == FORMAT
                && id != null
                && parts != null
                && !parts.isEmpty()
                && parts.stream().allMatch(part -> part != null && part.isSound());
    }

    public String json() {
        return JSON.toJson(this) + "\n";
    }
}
