package io.redisclusterplus.sync.fill;

import java.io.IOException;

/** The Redis to be filled is one that must not be, so trying again is of no use. */
public final class UnfitTargetException extends IOException {
    UnfitTargetException(String message) {
        super(message);
    }
}
