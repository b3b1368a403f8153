/**
 * The running proxy: its listener, its HTTP routes, and how it ends or hands over. Depends on {@code hotrestart},
 * {@code connection}, {@code topology} and {@code metrics}.
 */
package io.redisclusterplus.proxy.server;
