package io.redisclusterplus.operator.backup;

import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.policy.TenantPolicy;
import java.util.function.BooleanSupplier;

/**
 * What this package needs to know of the operator that it runs in.
 *
 * @param leading whether this pod holds the Lease; only that one acts
 * @param image the operator's own, which has {@code rcp-backup}
 */
public record BackupSettings(BooleanSupplier leading, String image, Images images, TenantPolicy policy) {}
