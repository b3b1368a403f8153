/**
 * The running proxy: its listener, its event loops, its HTTP routes, and how it ends or hands over. Depends on
 * {@code topology}, {@code session} and {@code metrics}.
 */
package io.redisclusterplus.proxy.server;
