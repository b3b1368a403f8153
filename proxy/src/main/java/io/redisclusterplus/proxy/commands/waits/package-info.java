/** WAIT and WAITAOF, which tell a client how safe its writes are. Depends on {@code caller}. */
package io.redisclusterplus.proxy.commands.waits;
