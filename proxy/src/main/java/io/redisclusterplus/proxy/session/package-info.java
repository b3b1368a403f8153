/** Holds a client's features, and gives each command to the right one. Depends on all of {@code commands}. */
package io.redisclusterplus.proxy.session;
