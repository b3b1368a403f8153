/**
 * Works out a master's next doubling, when it comes, and the {@code maxmemory} that makes it harmless. It does no input
 * or output. Depends on {@code arima}, {@code history} and the wire's samples.
 */
package io.redisclusterplus.forecast.rehash;
