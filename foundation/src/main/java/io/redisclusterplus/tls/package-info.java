/** Certificates and keys in PEM files, and TLS that follows those files as they change. Depends on nothing. */
package io.redisclusterplus.tls;
