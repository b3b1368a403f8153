/**
 * Samples key counts, memory and hash tables for the rehash guard, and knows when each engine grows a table. Depends on
 * no other package of the sidecar.
 */
package io.redisclusterplus.sync.keyspace;
