/**
 * Sends one client's requests to the right servers, in order, and again when they bounce. It knows no command but by
 * its flags, and the client only as a {@code ClientChannel}. Depends on {@code backend} and what that uses.
 */
package io.redisclusterplus.proxy.routing;
