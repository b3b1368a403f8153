/** The master's permit to write: the voters' side and the master's. Depends on {@code redis} and {@code task}. */
package io.redisclusterplus.sync.fence;
