/** What each command is and where its keys are, as the server's COMMAND reply tells. Depends on {@code resp}. */
package io.redisclusterplus.proxy.spec;
