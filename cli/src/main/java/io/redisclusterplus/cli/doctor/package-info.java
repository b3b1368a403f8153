/** The checks of {@code kubectl rcp doctor}. Depends on {@code cluster} and the API types. */
package io.redisclusterplus.cli.doctor;
