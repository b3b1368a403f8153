/**
 * The sidecar in a pod: takes the operator's assignments, runs the loop of its topology, and reports. It may use every
 * package but {@code cli} and {@code http}.
 */
package io.redisclusterplus.sync.agent;
