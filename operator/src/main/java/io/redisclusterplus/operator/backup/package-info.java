/**
 * Backups, schedules and restores. Jobs of {@code rcp-backup} move the data, so the operator reaches no store. Uses a
 * client, and may depend on {@code kube} and the pure packages, but not on the loops.
 */
package io.redisclusterplus.operator.backup;
