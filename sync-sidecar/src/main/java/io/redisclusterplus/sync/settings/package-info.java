/**
 * The one owner of Redis's settings and users. Depends on {@code fence} and {@code task}.
 */
package io.redisclusterplus.sync.settings;
