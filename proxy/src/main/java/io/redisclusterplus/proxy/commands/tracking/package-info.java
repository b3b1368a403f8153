/** CLIENT TRACKING and its invalidations. Depends on {@code caller}. */
package io.redisclusterplus.proxy.commands.tracking;
