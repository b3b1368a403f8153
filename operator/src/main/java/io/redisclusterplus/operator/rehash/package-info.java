/**
 * The loop that runs a group's rehash guards, and saves their history. Depends on {@code guard}, {@code kube}, and
 * {@code failover} for its snapshots.
 */
package io.redisclusterplus.operator.rehash;
