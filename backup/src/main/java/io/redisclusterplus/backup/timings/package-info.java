/** The times that safety depends on. Depends on nothing. */
package io.redisclusterplus.backup.timings;
