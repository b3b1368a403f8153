package io.redisclusterplus.sync.fill.table;

import java.io.IOException;

/** Bytes read from a table are not what its writer wrote, or not in a format this release knows. */
public final class CorruptTableException extends IOException {
    CorruptTableException(String message) {
        super(message);
    }
}
