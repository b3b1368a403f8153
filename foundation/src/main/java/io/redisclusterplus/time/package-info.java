/** Deadlines, and waits that end when a thread is interrupted. Depends on nothing. */
package io.redisclusterplus.time;
