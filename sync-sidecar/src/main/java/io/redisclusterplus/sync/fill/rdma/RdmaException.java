package io.redisclusterplus.sync.fill.rdma;

import java.io.IOException;

/** RDMA failed where TCP might not. */
public final class RdmaException extends IOException {
    public RdmaException(String message) {
        super(message);
    }

    RdmaException(String doing, IOException cause) {
        super(doing + ": " + cause.getMessage(), cause);
    }
}
