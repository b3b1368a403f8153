/**
 * The loop that observes a group, decides who is master and acts on it, on every operator pod. Depends on {@code kube},
 * {@code observe} and the pure packages.
 */
package io.redisclusterplus.operator.failover;
