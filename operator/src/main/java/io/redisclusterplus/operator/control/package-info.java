/** Runs the loops, and is the only package that talks to the API server. Nothing depends on it. */
package io.redisclusterplus.operator.control;
