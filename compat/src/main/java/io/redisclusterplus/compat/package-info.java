/** Checks that the CRDs and the chart take all that those of the last release took. Depends on Jackson alone. */
package io.redisclusterplus.compat;
