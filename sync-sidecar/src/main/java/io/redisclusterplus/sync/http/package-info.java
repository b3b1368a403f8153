/** The sidecar's two open routes: health and metrics. Depends on the parts it measures. */
package io.redisclusterplus.sync.http;
