/** Seasonal ARIMA for any evenly spaced series. It knows nothing of Redis, and depends on Hipparchus only. */
package io.redisclusterplus.forecast.arima;
