/** The stored format, and its checks. Depends on {@code store} and the wire types. */
package io.redisclusterplus.backup.archive;
