/**
 * A client's connection, and what makes several servers look like one to it. Each session lives on one event loop.
 * Depends on {@code resp}, {@code command}, {@code topology}, {@code backend} and {@code metrics}.
 */
package io.redisclusterplus.proxy.session;
