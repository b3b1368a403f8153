/** One backup's folder, in a bucket or on a volume. Depends on the AWS SDK only. */
package io.redisclusterplus.backup.store;
