/** Logins and the CLIENT commands. Depends on {@code caller} and {@code tracking}. */
package io.redisclusterplus.proxy.commands.clients;
