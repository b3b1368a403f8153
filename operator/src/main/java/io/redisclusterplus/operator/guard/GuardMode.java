package io.redisclusterplus.operator.guard;

/** What a guard may do about {@code maxmemory}. */
public enum GuardMode {
    /** Nothing, and a raise ends. */
    WARN,
    /** Raise it and give it back. */
    AUTO,
    /** The mode is Auto and the group is paused, so a raise stays as it is. */
    PAUSED
}
