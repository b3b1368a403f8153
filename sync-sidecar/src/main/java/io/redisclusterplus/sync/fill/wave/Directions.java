package io.redisclusterplus.sync.fill.wave;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.MessageName;
import org.jspecify.annotations.Nullable;

/**
 * Where a joiner should read.
 *
 * @param relay null for the source itself
 * @param expectedBytes the size of the snapshot before compression: a guess until the source has all of it
 */
@MessageName("Directions")
public record Directions(@Nullable Relay relay, long expectedBytes) {
    /** Another joiner. */
    public record Relay(int id, String name, Address address) {}
}
