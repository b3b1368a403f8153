package io.redisclusterplus.api;

/** The names that the operator gives and {@code kubectl rcp} looks for. */
public final class WellKnown {
    public static final String CLUSTER_LABEL = "redisclusterplus.io/cluster";
    public static final String SWITCHOVER_ANNOTATION = "redisclusterplus.io/switchover";
    public static final String ROTATE_TOKEN_ANNOTATION = "redisclusterplus.io/rotate-token";

    /** What {@code kubectl rollout restart} sets in a pod template. */
    public static final String RESTART_ANNOTATION = "kubectl.kubernetes.io/restartedAt";

    public static final String REDIS_CONTAINER = "redis";
    public static final String SIDECAR_CONTAINER = "sync";

    /** Where a member has Redis's configuration and certificates. */
    public static final String CONFIG_FOLDER = "/etc/redis";

    public static final String PASSWORD_KEY = "password";

    /** The web console's, on each operator pod's loopback address. */
    public static final int CONSOLE_PORT = 8090;

    private WellKnown() {}

    public static String internalSecret(String group) {
        return group + "-internal";
    }
}
