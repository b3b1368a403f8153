/** What a member's volume holds. Depends on no other package of the sidecar. */
package io.redisclusterplus.sync.volume;
