/** Following a Redis outside the group, for an import. Depends on no other package of the sidecar. */
package io.redisclusterplus.sync.outside;
