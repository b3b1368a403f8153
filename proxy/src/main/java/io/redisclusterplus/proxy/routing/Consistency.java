package io.redisclusterplus.proxy.routing;

/** Which members may answer a read. */
public enum Consistency {
    /** The master, and the replicas that have every write which was acknowledged before the read came. */
    Strong,
    /** The master, and the replicas within the lag limit that have this connection's writes. */
    ReadYourWrites,
    /** Only the master. */
    Master,
    /** The master, and any replica within the lag limit. */
    Eventual
}
