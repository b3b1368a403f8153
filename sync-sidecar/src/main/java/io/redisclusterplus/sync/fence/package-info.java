/** The master's permit to write: the voters' side and the master's. Depends on no other package of the sidecar. */
package io.redisclusterplus.sync.fence;
