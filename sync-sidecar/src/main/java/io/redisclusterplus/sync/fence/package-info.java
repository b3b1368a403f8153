/** The write lease: the voters' side and the master's. Of the sidecar, it depends on task alone. */
package io.redisclusterplus.sync.fence;
