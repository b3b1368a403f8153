/**
 * What every loop needs of Kubernetes: the caches, the Lease, the chart's values, targeted writes, the rule of
 * ownership, and the one writer of a group's status. Depends on {@code objects}, {@code policy},
 * {@code decision} and {@code status}.
 */
package io.redisclusterplus.operator.kube;
