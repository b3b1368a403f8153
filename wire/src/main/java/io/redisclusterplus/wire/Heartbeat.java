package io.redisclusterplus.wire;

/** After a {@link Watch}, says that its sender is there and has nothing new. */
@MessageName("Heartbeat")
public record Heartbeat() {}
