/** Threads, waiting and the text of sizes and errors. Depends on nothing else in the project. */
package io.redisclusterplus.sync.task;
