/**
 * A member of a group with one master: it leads, follows or imports, as it is assigned. Depends on {@code role},
 * {@code fence}, {@code fill} and {@code outside}.
 */
package io.redisclusterplus.sync.singlemaster;
