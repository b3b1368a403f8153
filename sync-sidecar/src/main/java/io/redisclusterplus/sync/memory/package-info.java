/** The memory of Redis's container, and what it allows a fork. Depends on {@code task}. */
package io.redisclusterplus.sync.memory;
