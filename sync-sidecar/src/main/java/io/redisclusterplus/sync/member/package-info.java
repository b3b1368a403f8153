/** The sidecar in a pod: carries out the operator's assignment, and reports how its Redis is. */
package io.redisclusterplus.sync.member;
