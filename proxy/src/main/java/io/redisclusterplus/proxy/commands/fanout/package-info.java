/** Commands that cover several shards or members, scans among them. Depends on {@code caller}. */
package io.redisclusterplus.proxy.commands.fanout;
