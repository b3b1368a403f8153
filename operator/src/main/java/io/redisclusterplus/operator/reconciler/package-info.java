/**
 * The pass that writes a group's objects and status, on the pod that holds the Lease. It starts the other loops, and
 * nothing depends on it.
 */
package io.redisclusterplus.operator.reconciler;
