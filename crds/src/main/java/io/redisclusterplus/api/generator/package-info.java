/** Writes the CRD during the build. It is not in the jar, and nothing depends on it. */
package io.redisclusterplus.api.generator;
