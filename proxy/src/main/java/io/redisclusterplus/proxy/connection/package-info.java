/**
 * The clients' sockets and the event loops that serve them: back-pressure, closing and draining. Depends on
 * {@code commands} and {@code routing}.
 */
package io.redisclusterplus.proxy.connection;
