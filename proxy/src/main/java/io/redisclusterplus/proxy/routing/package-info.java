/**
 * Sends one client's requests to the right servers, in order, and again when they bounce. It knows no command but by
 * its flags, and the client only as a {@code ClientChannel}. Depends on {@code cache}, {@code backend} and what they
 * use.
 */
package io.redisclusterplus.proxy.routing;
