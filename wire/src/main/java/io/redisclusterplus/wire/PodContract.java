package io.redisclusterplus.wire;

import java.time.Duration;

/** The ports and paths that the operator's pods and the sidecar in them agree on. */
public final class PodContract {
    public static final int REDIS_PORT = 6379;
    public static final int LINK_PORT = 7379;
    public static final int HTTP_PORT = 9121;
    public static final int BUS_PORT = 16_379;

    /** A folder that a member's two containers share for {@link PodScripts#GATE}, if it has shards or a volume. */
    public static final String GATE_FOLDER = "/var/run/rcp";

    /** A folder that a member's two containers share, for {@link PodScripts#MEMORY_WATCH}. */
    public static final String MEMORY_FOLDER = "/var/run/rcp-memory";

    /** The sidecar's variable for the limit of Redis's container. */
    public static final String REDIS_MEMORY_LIMIT = "RCP_REDIS_MEMORY_LIMIT";

    public static final String READY_PATH = "/ready";
    public static final String LIVE_PATH = "/live";
    public static final String DRAIN_PATH = "/drain";

    /** Carries the resource's uid, which the drain route asks for. */
    public static final String GROUP_HEADER = "X-Rcp-Group";

    /** The files beside a sidecar's token. Those of an import are empty when there is none. */
    public static final String OPERATOR_PUBLIC_KEY = "operator.pub";

    /** The file of the {@link GroupTokens} that a member accepts. */
    public static final String TOKENS = "tokens";

    public static final String IMPORT_USER = "import-username";
    public static final String IMPORT_PASSWORD = "import-password";
    public static final String IMPORT_AUTHORITY = "import-ca.crt";

    /** A member's problem while its Redis is down for no reason that it knows. */
    public static final String NOT_RUNNING = "Redis is not running";

    /** How long a master's pod puts off stopping, while a successor is made ready. */
    public static final Duration TIME_TO_HAND_OVER = Duration.ofMinutes(5);

    /**
     * How long a master may run one script, at a failover timeout of one second. Redis refuses all writes meanwhile.
     */
    public static final Duration LONGEST_SCRIPT = Duration.ofSeconds(45);

    /** Redis Cluster's {@code cluster-node-timeout} at a failover timeout of one second. */
    public static final Duration CLUSTER_NODE_TIMEOUT = Duration.ofSeconds(5);

    /** The start of the name of every voter's Redis user. */
    public static final String VOTE_PREFIX = RedisUser.OWN_PREFIX + "vote-";

    /** Where nothing listens. A Redis that is this address's replica refuses writes and gives nobody a snapshot. */
    public static final Address NOWHERE = new Address("127.0.0.1", 1);

    private PodContract() {}

    /** A vote may be cast under a user of its own, whose name is the voter's with a dot and a number. */
    public static String voterOf(String user) {
        return user.replaceFirst("\\.\\d+$", "");
    }
}
