/**
 * What the operator and the sidecars say to each other, and the authenticated link they say it on. Depends on
 * {@code tls} and {@code text}. Fields are only ever added, and readers skip the ones they do not know.
 */
package io.redisclusterplus.wire;
