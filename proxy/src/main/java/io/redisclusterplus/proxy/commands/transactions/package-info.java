/** MULTI and WATCH. Depends on {@code caller}, {@code scripts} and {@code fanout}. */
package io.redisclusterplus.proxy.commands.transactions;
