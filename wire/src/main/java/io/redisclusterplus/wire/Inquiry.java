package io.redisclusterplus.wire;

/** Asks a member for its {@link MemberReport}. */
public record Inquiry(String podUid) {}
