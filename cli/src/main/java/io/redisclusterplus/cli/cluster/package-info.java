/** Reaches Kubernetes: its API through Fabric8, and pods through kubectl. Depends on the API types. */
package io.redisclusterplus.cli.cluster;
