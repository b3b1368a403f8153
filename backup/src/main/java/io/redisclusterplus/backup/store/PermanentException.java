package io.redisclusterplus.backup.store;

import java.io.IOException;

/** A failure that trying again would not mend: the store says no, or what it holds is not what was asked for. */
public final class PermanentException extends IOException {
    public PermanentException(String message) {
        super(message);
    }
}
