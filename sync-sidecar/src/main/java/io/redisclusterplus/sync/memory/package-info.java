/**
 * Redis's memory: what its container allows a fork, and samples of its keys and hash tables for the rehash guard.
 * Depends on {@code task}.
 */
package io.redisclusterplus.sync.memory;
