/**
 * The sidecar in a pod: takes the operator's assignments, runs the loop of its topology, reports, and serves probes and
 * metrics. It may use every package but {@code cli}.
 */
package io.redisclusterplus.sync.agent;
