/** The stored format, and its checks. Depends on {@code store}. */
package io.redisclusterplus.backup.archive;
