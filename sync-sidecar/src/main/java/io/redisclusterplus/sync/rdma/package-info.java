/** One-sided reads through DiSNI, which no other package touches. Depends on {@code table}. */
package io.redisclusterplus.sync.rdma;
