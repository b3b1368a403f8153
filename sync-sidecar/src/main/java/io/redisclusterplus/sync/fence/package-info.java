/** The master's permit to write: the voters' side and the master's. Of the sidecar, it depends on task alone. */
package io.redisclusterplus.sync.fence;
