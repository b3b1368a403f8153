/**
 * The web console: a read-only HTTP server and what its page shows. The page is in the resources, under {@code console}.
 * Depends on {@code decision}, {@code objects}, the forecaster, and a client for Events and proxy pods.
 */
package io.redisclusterplus.operator.console;
