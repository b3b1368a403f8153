/** Finds passwords and the like in text, so that they are never printed. Depends on nothing. */
package io.redisclusterplus.cli.redact;
