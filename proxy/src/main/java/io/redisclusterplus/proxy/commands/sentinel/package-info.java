/** The proxy as a Sentinel. Depends on {@code caller}, {@code clients} and {@code pubsub}. */
package io.redisclusterplus.proxy.commands.sentinel;
