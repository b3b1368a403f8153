/**
 * Turns a group's samples into the rehash guard's status, Events and metrics. It uses no client. Depends on the
 * forecaster, the API and wire types, {@code status} for its notices, and Micrometer.
 */
package io.redisclusterplus.operator.guard;
