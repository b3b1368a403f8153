package io.redisclusterplus.wire;

/** Asks a member for its {@link MemberReport}, and changes nothing. */
@MessageName("Inquiry")
public record Inquiry(String podUid) {}
