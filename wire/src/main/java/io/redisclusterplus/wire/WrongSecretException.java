package io.redisclusterplus.wire;

import java.io.IOException;

/** The two ends of a link do not share a secret. */
public final class WrongSecretException extends IOException {
    WrongSecretException(String message) {
        super(message);
    }
}
