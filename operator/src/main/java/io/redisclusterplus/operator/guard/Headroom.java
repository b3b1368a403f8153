package io.redisclusterplus.operator.guard;

/**
 * The member whose container has the least room.
 *
 * @param ceiling the highest {@code maxmemory} that it can take
 */
record Headroom(String member, long memoryLimit, long ceiling) {}
