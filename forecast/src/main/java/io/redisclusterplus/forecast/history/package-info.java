/** A bounded record of key counts and memory, at three resolutions. Depends on the wire's samples only. */
package io.redisclusterplus.forecast.history;
