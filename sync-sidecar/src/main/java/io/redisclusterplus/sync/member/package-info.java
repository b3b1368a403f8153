/**
 * What a turn of the member's loop works with: the saved state, the local Redis, and the interface of a topology.
 * Depends on {@code settings}, {@code fill} and {@code fence}, and knows neither topology.
 */
package io.redisclusterplus.sync.member;
