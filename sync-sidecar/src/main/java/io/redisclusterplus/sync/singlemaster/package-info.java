/**
 * A member of a group with one master: it leads, follows or imports, as it is assigned. Depends on {@code replica} and
 * what that uses, and on {@code fence} and {@code volume}.
 */
package io.redisclusterplus.sync.singlemaster;
