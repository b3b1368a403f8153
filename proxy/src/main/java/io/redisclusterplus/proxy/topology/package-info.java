/**
 * Finds the servers, which of them is master, and how fresh each replica is. It runs on threads of its own, under the
 * proxy's own login, and never carries a client's command. Depends on {@code resp} and {@code spec}.
 */
package io.redisclusterplus.proxy.topology;
