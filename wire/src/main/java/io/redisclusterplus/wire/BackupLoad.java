package io.redisclusterplus.wire;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Asks the sidecar of a group that has never had a master to load an RDB file into its empty Redis.
 *
 * <ol>
 *   <li>The sidecar gives up what an earlier load left with it, and answers {@link Ready}.
 *   <li>Exactly {@code bytes} bytes of the file follow, on the link's connection.
 *   <li>{@link Commit} says that they were the right ones. If the link ends without it, Redis stays empty.
 *   <li>The sidecar answers {@link Done} when Redis has loaded them within its {@code maxmemory}.
 * </ol>
 *
 * At any step it may answer {@link Unfit} instead, or refuse.
 *
 * @param slots in a sharded group, those that the file has
 * @param lastDatabase the highest in which the file has keys
 */
@MessageName("Load")
public record BackupLoad(long bytes, @Nullable Slots slots, int lastDatabase) {
    /** The sidecar gives up a load whose sender has been silent for this long. */
    public static final Duration LONGEST_SILENCE = Duration.ofSeconds(50);

    /** How long the sidecar then waits for Redis to end the load of what it got. */
    public static final Duration TIME_TO_END = Duration.ofSeconds(50);

    /** The sidecar asks for the file. */
    @MessageName("Ready")
    public record Ready() {}

    /** The sender has checked the file, and the sidecar is to keep it. */
    @MessageName("Commit")
    public record Commit() {}

    /** Redis has the data. */
    @MessageName("Done")
    public record Done() {}

    /** The member cannot hold the data, and will not until its spec changes. */
    @MessageName("Unfit")
    public record Unfit(String why) {}
}
