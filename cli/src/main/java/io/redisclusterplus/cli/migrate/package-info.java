/**
 * Turns the values of a Bitnami release into a group. It makes no request. Depends on {@code redact}, the API types,
 * Jackson and SnakeYAML, and on {@code cluster} for its exception.
 */
package io.redisclusterplus.cli.migrate;
