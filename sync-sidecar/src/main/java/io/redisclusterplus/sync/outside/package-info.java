/** Following a Redis outside the group, for an import. It uses only the packages {@code redis} and {@code task}. */
package io.redisclusterplus.sync.outside;
