package io.redisclusterplus.wire;

/** Asks a member for its {@link MemberReport}, and changes nothing. */
public record Inquiry(String podUid) {}
