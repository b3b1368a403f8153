/** Lua scripts, which the proxy loads wherever they are missing. Depends on {@code caller}. */
package io.redisclusterplus.proxy.commands.scripts;
