/**
 * What a member's volume holds, which files Redis starts from, and what becomes of a copy that is given up. Depends on
 * {@code task}.
 */
package io.redisclusterplus.sync.volume;
