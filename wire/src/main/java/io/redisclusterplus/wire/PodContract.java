package io.redisclusterplus.wire;

import java.time.Duration;

/** The ports and paths that the operator's pods and the sidecar in them agree on. */
public final class PodContract {
    public static final int REDIS_PORT = 6379;
    public static final int LINK_PORT = 7379;
    public static final int HTTP_PORT = 9121;
    public static final int BUS_PORT = 16_379;

    /** A folder that a member's two containers share, if it has shards or a volume. */
    public static final String GATE_FOLDER = "/var/run/rcp";

    /** Holds Redis back until the sidecar has written its files and says whether there is an AOF to load. */
    public static final String GATE_SCRIPT = "trap exit TERM; gate=" + GATE_FOLDER + "; date >$gate/waiting;"
            + " until [ -e $gate/go ]; do sleep 0.1; done; aof=`cat $gate/go`; rm $gate/waiting $gate/go;"
            + " exec `command -v bundle-docker-entrypoint.sh || command -v docker-entrypoint.sh` \"$@\""
            + " --appendonly $aof";

    /** A folder that a member's two containers share, for {@link #MEMORY_SCRIPT}. */
    public static final String MEMORY_FOLDER = "/var/run/rcp-memory";

    /**
     * Stays in Redis's container, where the sidecar cannot look. For each line {@code ID [stop]} in the pipe
     * {@code ask}, it writes {@code ID LIMIT USED STOPPED} to {@code answer}. Redis takes a fork that ends by SIGUSR1
     * for called off, not for failed.
     */
    public static final String MEMORY_SCRIPT = """
            exec </dev/null >/dev/null 2>&1
            cd %s && rm -f ask && mkfifo -m 660 ask || exit 0
            cgroup=/sys/fs/cgroup max=memory.max
            [ -e $cgroup/$max ] || cgroup=$cgroup/memory max=memory.limit_in_bytes
            while read -r id stop; do
              stopped=0
              [ -z "$stop" ] || for process in /proc/[0-9]*; do
                title=
                read -r title <$process/cmdline
                case $title in redis-rdb-*|redis-aof-*|valkey-rdb-*|valkey-aof-*)
                  kill -USR1 ${process#/proc/} && stopped=1
                esac
              done
              read -r limit <$cgroup/$max
              while read -r name used; do case $name in anon|rss) break; esac; done <$cgroup/memory.stat
              echo "$id $limit $used $stopped" >answer
            done <>ask &
            """.formatted(MEMORY_FOLDER);

    /** The sidecar's variable for the limit of Redis's container. */
    public static final String REDIS_MEMORY_LIMIT = "RCP_REDIS_MEMORY_LIMIT";

    public static final String READY_PATH = "/ready";
    public static final String LIVE_PATH = "/live";
    public static final String DRAIN_PATH = "/drain";

    /** Carries the resource's uid, which the drain route asks for. */
    public static final String GROUP_HEADER = "X-Rcp-Group";

    /** The files beside a sidecar's token. Those of an import are empty when there is none. */
    public static final String OPERATOR_PUBLIC_KEY = "operator.pub";

    /** See {@link GroupTokens}. */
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
