/** Sizes and errors as people read them. Depends on nothing. */
package io.redisclusterplus.text;
