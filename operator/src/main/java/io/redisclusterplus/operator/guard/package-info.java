/**
 * Turns a group's samples into the rehash guard's status, Events and metrics. It uses no client. Depends on the
 * forecaster, the API and wire types, and {@code status} for its notices.
 */
package io.redisclusterplus.operator.guard;
