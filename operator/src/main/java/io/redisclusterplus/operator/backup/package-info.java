/**
 * Backups, schedules and restores. Jobs of {@code rcp-backup} move the data, so the operator reaches no store. Uses a
 * client, and may depend on {@code objects} and {@code decision}, but not on the loops.
 */
package io.redisclusterplus.operator.backup;
