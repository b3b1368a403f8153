/** The {@code RedisClusterPlus} resource. Its annotations are the CRD's schema and manual. Depends on Fabric8 only. */
package io.redisclusterplus.api;
