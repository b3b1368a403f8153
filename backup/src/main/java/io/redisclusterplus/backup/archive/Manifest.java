package io.redisclusterplus.backup.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import com.google.gson.Strictness;
import io.redisclusterplus.backup.store.PermanentException;
import io.redisclusterplus.wire.Slots;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code manifest.json} says. Fields may be added within a format; unknown ones are skipped.
 *
 * @param id tells a second attempt at this backup from another backup
 * @param takenAt the moment whose data it holds
 * @param parts one for each master
 */
public record Manifest(int format, String id, String takenAt, List<Part> parts) {
    static final int FORMAT = 1;
    static final int MAX_BYTES = 1 << 20;
    /** A backup has at most as many parts as a group can have shards. */
    static final int MAX_PARTS = 64;

    private static final int PARTS_IN_SUMMARY = 16;
    /** The summary travels in a container's termination message, which is cut at this length. */
    private static final int SUMMARY_BYTES = 4096;

    private static final Gson JSON = new GsonBuilder()
            .setStrictness(Strictness.STRICT)
            .setPrettyPrinting()
            .create();

    /**
     * One RDB file.
     *
     * @param source the member that it was taken from
     * @param engine such as {@code Redis 7.4.1}
     * @param databases those that had keys
     * @param slots those of its shard, as {@code 0-5460,7000}; absent if the group was not sharded
     * @param keys how many it has; absent before release 0.3.0
     * @param modules those that its source had loaded; absent before release 0.3.0
     */
    public record Part(
            String file,
            long bytes,
            String sha256,
            String source,
            String engine,
            List<Integer> databases,
            @Nullable String slots,
            @Nullable Long keys,
            @Nullable List<String> modules) {
        public Slots heldSlots() {
            return slots == null ? Slots.ALL : new Slots(slots);
        }

        private boolean isSound() {
            return file != null
                    && file.matches("\\w[\\w.-]{0,99}")
                    && bytes > 0
                    && sha256 != null
                    && sha256.matches("[0-9a-f]{64}")
                    && engine != null
                    && engine.matches("[ -~]{1,100}")
                    && databases != null
                    && !databases.contains(null);
        }
    }

    private record Versioned(int format) {}

    private record Summary(String takenAt, long bytes, int files, List<Long> keys, List<Listed> parts) {}

    private record Listed(String file, long bytes, String sha256, String source, String engine) {}

    /** Reads and checks a manifest. {@code where} names the file in errors. */
    static Manifest parse(byte[] bytes, String where) throws PermanentException {
        String text = new String(bytes, UTF_8);
        try {
            Versioned version = bytes.length > MAX_BYTES ? null : JSON.fromJson(text, Versioned.class);
            if (version != null && version.format() > FORMAT) {
                throw new PermanentException(where + " has format " + version.format()
                        + ", and this release reads format " + FORMAT + ". Upgrade the operator");
            }
            Manifest manifest = version == null ? null : JSON.fromJson(text, Manifest.class);
            if (manifest != null && manifest.isSound()) {
                return manifest;
            }
        } catch (JsonParseException | IllegalArgumentException e) {
            // It is refused below. The parser's words could quote a file that is none of ours.
        }
        throw new PermanentException(where + " is cut or corrupt");
    }

    private boolean isSound() {
        return format == FORMAT
                && id != null
                && parts != null
                && !parts.isEmpty()
                && parts.stream().allMatch(part -> part != null && part.isSound())
                && coverEverySlotOnce(parts.stream().map(Part::heldSlots).toList());
    }

    public static boolean coverEverySlotOnce(List<Slots> shards) {
        return shards.stream().mapToInt(Slots::size).sum() == Slots.COUNT
                && shards.stream().reduce(Slots.NONE, Slots::plus).size() == Slots.COUNT;
    }

    private long bytes() {
        return parts.stream().mapToLong(Part::bytes).sum();
    }

    /** What the operator puts in the backup's status. */
    public String summary() {
        return IntStream.iterate(PARTS_IN_SUMMARY, listed -> listed - 1)
                .mapToObj(this::summary)
                .filter(text -> text.length() < SUMMARY_BYTES)
                .findFirst()
                .orElseThrow();
    }

    private String summary(int count) {
        List<Listed> listed = parts.stream()
                .limit(count)
                .map(part -> new Listed(part.file(), part.bytes(), part.sha256(), part.source(), part.engine()))
                .toList();
        List<Long> keys =
                parts.stream().map(Part::keys).filter(Objects::nonNull).toList();
        return new Gson().toJson(new Summary(takenAt, bytes(), parts.size(), keys, listed));
    }

    String json() {
        return JSON.toJson(this) + "\n";
    }
}
