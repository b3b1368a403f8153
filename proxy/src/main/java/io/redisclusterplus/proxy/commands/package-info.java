/**
 * A client's state as Redis would keep it, and the commands that need more than passing on: logins, transactions,
 * subscriptions, scans and scripts. Depends on {@code routing}.
 */
package io.redisclusterplus.proxy.commands;
