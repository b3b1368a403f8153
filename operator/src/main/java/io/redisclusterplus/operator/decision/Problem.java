package io.redisclusterplus.operator.decision;

/**
 * Something that holds a group up, as a condition tells it.
 *
 * @param reason one word
 */
public record Problem(String reason, String message) {}
