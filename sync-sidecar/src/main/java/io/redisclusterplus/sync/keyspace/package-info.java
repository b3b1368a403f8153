/**
 * Samples key counts, memory and hash tables for the rehash guard, and knows when each engine grows a table. Depends on
 * {@code redis} and {@code task}.
 */
package io.redisclusterplus.sync.keyspace;
