/** Builds a group's status and Events from a snapshot. Pure: it imports no client. */
package io.redisclusterplus.operator.status;
