/** Turns pods and sidecars' answers into the snapshot that decisions are made from. */
package io.redisclusterplus.operator.observe;
