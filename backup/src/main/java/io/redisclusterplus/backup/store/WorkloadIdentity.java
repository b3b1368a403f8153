package io.redisclusterplus.backup.store;

import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.ContainerCredentialsProvider;
import software.amazon.awssdk.auth.credentials.WebIdentityTokenFileCredentialsProvider;
import software.amazon.awssdk.core.SdkSystemSetting;

/**
 * The login that a cloud gives a pod for its ServiceAccount: a web identity token, as by IRSA, or an agent's address,
 * as by EKS Pod Identity. The SDK's default chain would go on to the node's own login, which is not the tenant's to
 * use.
 */
final class WorkloadIdentity {
    private WorkloadIdentity() {}

    static AwsCredentialsProvider credentials() throws PermanentException {
        System.setProperty(SdkSystemSetting.AWS_EC2_METADATA_DISABLED.property(), "true");
        if (SdkSystemSetting.AWS_WEB_IDENTITY_TOKEN_FILE.getStringValue().isPresent()) {
            return WebIdentityTokenFileCredentialsProvider.create();
        }
        if (SdkSystemSetting.AWS_CONTAINER_CREDENTIALS_FULL_URI.getStringValue().isPresent()) {
            return ContainerCredentialsProvider.create();
        }
        throw new PermanentException("the pod was given no identity: it has neither AWS_WEB_IDENTITY_TOKEN_FILE nor"
                + " AWS_CONTAINER_CREDENTIALS_FULL_URI. Link the ServiceAccount to a role");
    }
}
