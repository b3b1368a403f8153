/** The {@code rcp-sync} command: reads its options and wires the other packages together. Nothing depends on it. */
package io.redisclusterplus.sync.cli;
