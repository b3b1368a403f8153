/** One-sided reads through DiSNI, which no other package touches. Depends on {@code table} and the link. */
package io.redisclusterplus.sync.fill.rdma;
