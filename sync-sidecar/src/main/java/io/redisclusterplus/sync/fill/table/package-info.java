/**
 * The mapping table: its memory, its layout and the blocks in it. Depends on no other package of the sidecar, and does
 * no IO.
 */
package io.redisclusterplus.sync.fill.table;
