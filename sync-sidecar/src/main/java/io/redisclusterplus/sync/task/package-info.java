/** Threads, small state files, time spent, and steps that are retried. Depends on no other package of the sidecar. */
package io.redisclusterplus.sync.task;
