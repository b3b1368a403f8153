/** What a member's volume holds. Depends on {@code task}. */
package io.redisclusterplus.sync.volume;
