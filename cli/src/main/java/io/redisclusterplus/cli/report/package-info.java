/**
 * Collects what a bug report needs. Depends on {@code cluster}, {@code redact}, {@code text}, the API types, Fabric8
 * and Jackson.
 */
package io.redisclusterplus.cli.report;
