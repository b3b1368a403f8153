/**
 * Takes RDBs from a group, and gives them to a new one. Depends on {@code archive}, {@code store}, {@code timings},
 * the Redis client and the link.
 */
package io.redisclusterplus.backup.redis;
