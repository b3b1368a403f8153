/** Moving a table's bytes between sidecars, by RDMA or TCP. Knows nothing of Redis. */
package io.redisclusterplus.sync.fill.transport;
