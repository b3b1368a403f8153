/** The source's side of a fill: takes a snapshot into a table and leads the wave that reads it. */
package io.redisclusterplus.sync.fill.source;
