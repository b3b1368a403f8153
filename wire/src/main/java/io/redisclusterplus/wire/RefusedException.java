package io.redisclusterplus.wire;

import java.io.IOException;

/** The peer understood and said no. The message is its reason. */
public final class RefusedException extends IOException {
    public RefusedException(String reason) {
        super(reason);
    }
}
