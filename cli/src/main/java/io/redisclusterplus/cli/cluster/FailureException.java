package io.redisclusterplus.cli.cluster;

/** Ends a command with its message and the exit code 1. */
public final class FailureException extends RuntimeException {
    public FailureException(String message) {
        super(message);
    }

    public FailureException(String message, Throwable cause) {
        super(message, cause);
    }
}
