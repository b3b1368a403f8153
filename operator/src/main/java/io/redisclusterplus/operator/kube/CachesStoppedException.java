package io.redisclusterplus.operator.kube;

/** The operator is shutting down, and its informers no longer tell what exists. Nothing may be done or reported. */
public final class CachesStoppedException extends RuntimeException {
    CachesStoppedException() {
        super("the operator is stopping");
    }
}
