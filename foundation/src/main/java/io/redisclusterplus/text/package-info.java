/** Text as people write and read it: files, scripts, sizes and errors. Depends on Commons IO. */
package io.redisclusterplus.text;
