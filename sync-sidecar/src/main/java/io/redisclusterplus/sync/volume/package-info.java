/** What a member's volume holds. It uses only the packages {@code redis} and {@code task}. */
package io.redisclusterplus.sync.volume;
