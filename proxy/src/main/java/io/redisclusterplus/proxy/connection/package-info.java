/**
 * The clients' sockets and the event loops that serve them: back-pressure, closing and draining. Depends on
 * {@code session} and what that uses.
 */
package io.redisclusterplus.proxy.connection;
