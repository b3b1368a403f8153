/** One backup's folder, in a bucket or on a volume. Depends on {@code timings} and the AWS SDK. */
package io.redisclusterplus.backup.store;
