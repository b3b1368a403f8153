/** One-sided reads through DiSNI, which no other package touches. Depends on {@code table} and {@code task}. */
package io.redisclusterplus.sync.rdma;
