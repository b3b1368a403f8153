package io.redisclusterplus.wire;

import java.util.List;

/**
 * What makes a member part of one group and no other. Two groups may share a client password; they never share this.
 * Each part of the product has a Redis user of its own, whose password tells nothing of the token or of the others.
 *
 * @param uid the resource's uid
 * @param token a generated secret
 */
public record GroupIdentity(String uid, String token) {
    private static final String SIDECAR_RIGHTS =
            "+ping +info +psync +replconf +replicaof +bgsave +config|get +config|set"
                    + " +acl|users +acl|setuser +acl|deluser +client|list +client|kill +client|pause +client|unpause"
                    + " +client|setname +slowlog|len +memory|stats +eval_ro +debug +cluster"
                    + " +acl|list +acl|cat +acl|dryrun +script|kill +function|kill +shutdown";
    private static final String REPLICATION_RIGHTS = "+ping +info +psync +replconf";

    /** Slots move under the replication user, since Valkey logs in with that for its atomic migration. */
    private static final String MIGRATION_RIGHTS =
            " ~* +@read +@write +@connection +@transaction +cluster +memory|usage +function|list +function|load";

    private static final String PROXY_RIGHTS =
            "+ping +info +role +command +client|setname +cluster|slots +cluster|shards +cluster|nodes +cluster|info"
                    + " +client|tracking +latency|histogram +select +pttl %R~*";

    /** The sidecars' user. It can read and write no key. */
    public String redisUser() {
        return RedisUser.OWN_PREFIX + uid;
    }

    /** The user of replication and backups. A client that may run CONFIG GET can read its password. */
    public String replicationUser() {
        return RedisUser.OWN_PREFIX + "replication-" + uid;
    }

    /** The user under which the proxy finds the members, and learns when cached keys change. It can read no value. */
    public String proxyUser() {
        return RedisUser.OWN_PREFIX + "proxy-" + uid;
    }

    public String passwordOf(String user) {
        return Sha256.of(user + ":" + token);
    }

    public List<RedisUser> users() {
        return users(false);
    }

    public List<RedisUser> users(boolean sharded) {
        return List.of(
                sidecarUser(),
                user(replicationUser(), REPLICATION_RIGHTS + (sharded ? MIGRATION_RIGHTS : "")),
                user(proxyUser(), PROXY_RIGHTS));
    }

    public RedisUser sidecarUser() {
        return user(redisUser(), SIDECAR_RIGHTS);
    }

    private RedisUser user(String name, String rights) {
        return RedisUser.withPassword(name, passwordOf(name), rights);
    }

    public String linkSecret() {
        return uid + ":" + token;
    }

    @Override
    public String toString() {
        return "group " + uid;
    }
}
