/**
 * Keeps the replies to one event loop's hottest reads, for as long as the server has not invalidated them. Depends on
 * {@code backend}, what that uses, and {@code metrics}.
 */
package io.redisclusterplus.proxy.cache;
