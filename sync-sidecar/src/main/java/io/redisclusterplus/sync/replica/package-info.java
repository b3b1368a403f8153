/**
 * Following a master in either topology: asking it, the lag behind it, and fills with their retries. Depends on {@code
 * member}, {@code settings} and {@code fill}.
 */
package io.redisclusterplus.sync.replica;
