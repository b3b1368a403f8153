/** The plain objects of a group, as the SDK's dependent resources. Depends on objects and kube. */
package io.redisclusterplus.operator.dependents;
