/**
 * Redis's protocol, on Netty's buffers. A string here holds one byte in each character (ISO 8859-1), so that any key or
 * password survives it. Depends on no other package.
 */
package io.redisclusterplus.proxy.resp;
