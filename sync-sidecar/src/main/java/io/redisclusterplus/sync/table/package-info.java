/** The mapping table: its memory, its layout and the blocks in it. Depends on {@code task} only, and does no I/O. */
package io.redisclusterplus.sync.table;
