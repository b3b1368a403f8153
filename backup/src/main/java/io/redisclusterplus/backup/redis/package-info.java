/**
 * Takes RDBs from a group, and gives them to a new one. Depends on {@code archive}, {@code store} and the sidecar's
 * protocols.
 */
package io.redisclusterplus.backup.redis;
