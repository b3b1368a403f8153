package io.redisclusterplus.wire;

/**
 * What makes a member part of one group and no other. Two groups may share a client password; they never share this.
 *
 * @param uid the resource's uid
 * @param token a generated secret
 */
public record GroupIdentity(String uid, String token) {
    /** The Redis user that sidecars and replication log in as. Another group's Redis has no such user. */
    public String redisUser() {
        return "rcp-" + uid;
    }

    public String linkSecret() {
        return uid + ":" + token;
    }

    @Override
    public String toString() {
        return "group " + uid;
    }
}
