/** Takes an RDB from a member, and gives one to a member. Depends on {@code archive} and the sidecar's protocols. */
package io.redisclusterplus.backup.redis;
