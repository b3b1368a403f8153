/**
 * A wave is the joiners that share one snapshot. Here are their messages to the source, and its rules for who reads
 * from whom. Does no I/O and reads no clock.
 */
package io.redisclusterplus.sync.fill.wave;
