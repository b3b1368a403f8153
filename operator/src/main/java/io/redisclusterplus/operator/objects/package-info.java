/** Builds the Kubernetes objects of a group from its spec. Pure: it imports no client. */
package io.redisclusterplus.operator.objects;
