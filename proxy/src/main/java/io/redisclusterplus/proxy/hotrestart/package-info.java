/** Moves a client, with its links, to another process. Depends on {@code connection} and what that uses. */
package io.redisclusterplus.proxy.hotrestart;
