/**
 * What to do next, as pure functions of a snapshot and a time. Depends on the API types and the wire's messages; it
 * imports no client and reads no clock.
 */
package io.redisclusterplus.operator.decision;
