/**
 * Gives {@code backup} and {@code console} what they need of the loops, so that they know none. Nothing depends on it.
 */
package io.redisclusterplus.operator.wiring;
