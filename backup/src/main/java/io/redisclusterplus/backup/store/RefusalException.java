package io.redisclusterplus.backup.store;

import java.io.IOException;

/** A failure that trying again would not mend: the store says no, or what it holds is not what was asked for. */
public final class RefusalException extends IOException {
    public RefusalException(String message) {
        super(message);
    }
}
