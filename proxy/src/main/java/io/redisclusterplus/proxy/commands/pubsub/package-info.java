/** What servers stream to a client: subscriptions, keyspace events and MONITOR. Depends on {@code caller}. */
package io.redisclusterplus.proxy.commands.pubsub;
