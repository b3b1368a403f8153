/** The sockets that {@code MIGRATE} is confirmed through. Depends on {@code shard}. */
package io.redisclusterplus.sync.migrate;
