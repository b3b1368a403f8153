package io.redisclusterplus.wire;

import org.jspecify.annotations.Nullable;

/**
 * Asks the sidecar of a group that has never had a master to load an RDB file into its empty Redis.
 *
 * <ol>
 *   <li>The sidecar answers {@link Ready}, or refuses.
 *   <li>Exactly {@code bytes} bytes of the file follow, on the link's connection.
 *   <li>{@link Commit} says that they were the right ones. If the link ends without it, Redis stays empty.
 *   <li>The sidecar answers {@link Done} when Redis has loaded them, or refuses.
 * </ol>
 *
 * @param slots in a sharded group, those that the file has
 */
@MessageName("Load")
public record Load(long bytes, @Nullable Slots slots) {

    /** Send the file. */
    @MessageName("Ready")
    public record Ready() {}

    /** Keep it. */
    @MessageName("Commit")
    public record Commit() {}

    /** Redis has the data. */
    @MessageName("Done")
    public record Done() {}
}
