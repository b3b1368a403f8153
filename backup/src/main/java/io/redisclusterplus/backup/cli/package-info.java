/** The {@code rcp-backup} command, which the operator's Jobs run. May depend on every other package. */
package io.redisclusterplus.backup.cli;
