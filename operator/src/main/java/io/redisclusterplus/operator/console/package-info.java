/**
 * The web console: read-only routes, and what their page shows. The page itself is in the resources.
 * Depends on {@code decision}, {@code objects}, the forecaster, and a client for Events and proxy pods.
 */
package io.redisclusterplus.operator.console;
