/**
 * What a tenant may have the operator do with rights that the tenant may lack. Pure: it imports no client, and may
 * depend on {@code objects} and {@code decision}.
 */
package io.redisclusterplus.operator.policy;
