/**
 * One event loop's connections to the servers, and the choice among them. Nothing here is shared between threads.
 * Depends on {@code resp}, {@code spec} and {@code topology}.
 */
package io.redisclusterplus.proxy.backend;
