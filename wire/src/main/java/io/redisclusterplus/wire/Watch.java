package io.redisclusterplus.wire;

/**
 * Asks a member to send its {@link MemberReport} now and whenever it changes, and a {@link Heartbeat} in between. The
 * operator then sends {@link Assignment}s and heartbeats of its own.
 */
@MessageName("Watch")
public record Watch(String podUid) {}
