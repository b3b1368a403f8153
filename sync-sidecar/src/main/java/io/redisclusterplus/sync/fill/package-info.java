/** The joiner's side of a fill: reads a table, loads it into the local Redis and hands that to its master. */
package io.redisclusterplus.sync.fill;
